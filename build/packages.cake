// Installs system packages, and only those that are missing.

void RequireLinker()
{
    if (IsOnPath("apt-get"))
    {
        RequirePackages("gcc", "libc6-dev");
    }
    else if (!IsRunningOnWindows() && !IsOnPath("clang") && !IsOnPath("gcc"))
    {
        throw new CakeException("The native program needs a linker; install gcc or clang with the C library's development files.");
    }
}

void RequirePackages(params string[] packages)
{
    if (!IsOnPath("apt-get"))
    {
        throw new CakeException($"This target needs the Debian packages {string.Join(", ", packages)}; run it on Debian or in a Debian container.");
    }

    var installed = OutputOf("dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\\n").ToHashSet();
    string[] missing = [.. packages.Where(package => !installed.Contains($"{package} installed"))];
    if (missing.Length > 0)
    {
        RunAsRoot(
            ["apt-get", "update", "--quiet"],
            ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "--yes", "--quiet", "--no-install-recommends", .. missing]);
    }
}

// The lists of every file in every package, which apt fetches once apt-file is installed.
void RequireContentsFiles()
{
    if (!OutputOf("apt-get", "indextargets", "--format", "$(FILENAME)", "Identifier: Contents-deb").Any(System.IO.File.Exists))
    {
        RunAsRoot(["apt-file", "update"]);
    }
}

void RunAsRoot(params string[][] commands)
{
    if (!Environment.IsPrivilegedProcess && !IsOnPath("sudo"))
    {
        string script = string.Join(" && ", commands.Select(command => string.Join(' ', command)));
        throw new CakeException($"The build needs root and found no sudo; run `{script}` as root, then try again.");
    }

    foreach (string[] command in commands)
    {
        Run(Environment.IsPrivilegedProcess ? "env" : "sudo", command);
    }
}
