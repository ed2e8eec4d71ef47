using System.Text.RegularExpressions;
using HighPerfPrefix.Benchmarks.Contenders;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace HighPerfPrefix.Benchmarks.Reports;

/// <summary>A panel for each corpus, with a labelled point for each contender: the space that a query needs, against its time.</summary>
internal static class SpaceTimePlot
{
    private const int Width = 480, Height = 380, Columns = 2, CaptionHeight = 30;
    private const double FontSize = 12, LetterWidth = 6.2, Gap = 7;

    private static readonly OxyColor Weak = OxyColor.Parse("#009E73"), Exact = OxyColor.Parse("#0072B2"), Peer = OxyColor.Parse("#D55E00");

    private static readonly (string Label, string Size, string Time, OxyColor Colour)[] Points =
    [
        .. ((string[])["blocked", "compact", "zfast", "constant-time"]).Select(engine => (engine, $"{engine}: index", $"{engine}: weak locate", Weak)),
        ("blocked, batched", "blocked: index", "blocked: weak locate, batched", Weak),
        WithKeys("blocked", "blocked: exact count", Exact),
        ("blocked, batched", "blocked: index and keys", "blocked: exact count, batched", Exact),
        WithKeys("auto", "auto: exact count", Exact),
        ("paged, cached", "paged: index and keys", $"{IndexContender.Cached}: exact count", Exact),
        WithKeys("grammar", "grammar: exact count", Exact),
        WithKeys("compressed", "compressed: exact count", Exact),
        .. ((string[])["fst", "Lucene.Net", "SQLite"]).Select(peer => WithKeys(peer, $"{peer}: exact count", Peer)),
        .. ((string[])[ExternalProgram.SmallestMarisa, ExternalProgram.FastestMarisa]).Select(peer => WithKeys(peer, $"{peer}: first match", Peer)),
        WithKeys("binary search", "binary search", Peer),
        ("sampled", "sampled binary search: index and keys", "sampled binary search", Peer),
    ];

    public static void Save(List<Figure> figures, string workload, string directory)
    {
        string[] panels =
        [
            .. figures.Where(figure => figure.Metric == Metric.BitsPerKey || (figure.Metric, figure.Workload) == (Metric.Nanoseconds, workload))
                .Where(figure => figures.Exists(timed => (timed.Input, timed.Metric) == (figure.Input, Metric.Nanoseconds)))
                .GroupBy(figure => figure.Input, (corpus, same) => Panel(corpus, same.ToDictionary(figure => figure.Subject, figure => figure.Value)))
                .Select((panel, i) =>
                    $"""<g transform="translate({i % Columns * Width} {CaptionHeight + (i / Columns * Height)})">""" +
                    $"""{Regex.Replace(panel, "clipPath(?=\\d)", $"panel{i}clip")}</g>"""),
        ];
        int height = CaptionHeight + ((panels.Length + Columns - 1) / Columns * Height);
        string legend = string.Join(
            "; ",
            Key(Weak, "weak locate, without the keys"),
            Key(Exact, "exact count, keys included"),
            Key(Peer, "peers, keys included (marisa: first match)"));
        Plot.Write(directory, "space-against-time.svg", $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Columns * Width}" height="{height}" font-family="Arial">
            <rect width="100%" height="100%" fill="white"/>
            <text x="20" y="20" font-size="12">On {workload}: {legend}. Lower left is better.</text>
            {string.Join('\n', panels)}
            </svg>
            """);

        static string Key(OxyColor colour, string text) => $"""<tspan fill="rgb({colour.R},{colour.G},{colour.B})">{text}</tspan>""";
    }

    private static (string, string, string, OxyColor) WithKeys(string name, string time, OxyColor colour) => (name, $"{name}: index and keys", time, colour);

    private static string Panel(string corpus, Dictionary<string, double> values)
    {
        (string Label, DataPoint At, OxyColor Colour)[] points =
        [
            .. from point in Points
               where values.ContainsKey(point.Size) && values.ContainsKey(point.Time)
               select (point.Label, new DataPoint(values[point.Size], values[point.Time]), point.Colour),
        ];
        Axis x = AxisOver(points.Select(point => point.At.X), AxisPosition.Bottom, "bits per key", margin: 2.5);
        Axis y = AxisOver(points.Select(point => point.At.Y), AxisPosition.Left, "nanoseconds per query", margin: 1.4);
        var model = new PlotModel { Title = corpus, TitleFontSize = 15, DefaultFont = "Arial", DefaultFontSize = FontSize, Axes = { x, y } };
        var exporter = new SvgExporter { Width = Width, Height = Height, IsDocument = false, UseVerticalTextAlignmentWorkaround = true };

        // A first export lays the axes out, so that the labels can be placed in pixels.
        exporter.ExportToString(model);
        ScreenPoint[] dots = [.. points.Select(point => x.Transform(point.At.X, point.At.Y, y))];
        List<OxyRect> taken = [.. dots.Select(dot => new OxyRect(dot.X - 4, dot.Y - 4, 8, 8))];
        foreach (((string label, DataPoint at, OxyColor colour), ScreenPoint dot) in points.Zip(dots))
        {
            OxyRect box = PlacesAround(dot, label.Length * LetterWidth)
                .MinBy(place => taken.Sum(other => Overlap(place, other)) + Math.Round((place.Width * place.Height) - Overlap(place, model.PlotArea)));
            taken.Add(box);
            model.Annotations.Add(
                new PointAnnotation { X = at.X, Y = at.Y, Fill = colour, Size = 4, Shape = colour == Peer ? MarkerType.Square : MarkerType.Circle });
            model.Annotations.Add(new TextAnnotation
            {
                Text = label,
                TextColor = colour,
                TextPosition = x.InverseTransform(box.Center.X, box.Center.Y, y),
                TextVerticalAlignment = VerticalAlignment.Middle,
                StrokeThickness = 0,
            });
        }

        string svg = exporter.ExportToString(model);
        return svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];
    }

    /// <summary>Right, left, above, below and the four corners, in order of preference.</summary>
    private static IEnumerable<OxyRect> PlacesAround(ScreenPoint dot, double width) =>
        from side in ((int X, int Y)[])[(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)]
        select new OxyRect(dot.X + (side.X * (Gap + (width / 2))) - (width / 2), dot.Y + (side.Y * FontSize) - (FontSize / 2), width, FontSize);

    private static double Overlap(OxyRect one, OxyRect other) =>
        Math.Max(Math.Min(one.Right, other.Right) - Math.Max(one.Left, other.Left), 0)
        * Math.Max(Math.Min(one.Bottom, other.Bottom) - Math.Max(one.Top, other.Top), 0);

    private static Axis AxisOver(IEnumerable<double> values, AxisPosition position, string title, double margin)
    {
        double[] all = [.. values.DefaultIfEmpty(1)];
        return Plot.Styled(
            new LogarithmicAxis
            {
                Position = position,
                Base = 2,
                Minimum = all.Min() / margin,
                Maximum = all.Max() * margin,
                LabelFormatter = Plot.InputAt,
            },
            title);
    }
}
