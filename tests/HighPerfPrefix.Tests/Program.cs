using HighPerfPrefix.Tests.Editing;
using Xunit.Runner.InProc.SystemConsole;

// Some tests start this program again as an editor, a thousand times in a soak. The test runner would take most of each start.
return args is [OtherProcess.Command, .. string[] task] ? OtherProcess.Run(task) : await ConsoleRunner.Run(args);
