using System.Text;

namespace OnlineSdp.Formats.Text;

/// <summary>Formats that are not read, each with what to do instead.</summary>
internal static class KnownFormats
{
    /// <summary>Enough bytes for every signature; that of tar lies furthest in.</summary>
    public const int SignatureBytes = 265;

    private const string Unpack = "Unpack it, or save the data as text (CSV for a sheet).";
    private const string SaveTable = "Save each table as CSV, Matrix Market or NumPy .npy.";
    private const string SaveEdges = "Save it as an edge list, with 'u v' or 'u v weight' on each line, as networkx's write_weighted_edgelist does.";
    private const string SaveSdpa = "Save the problem in SDPA format (.dat-s), or write it as a stream.";

    public static ReadOnlySpan<byte> NumPy => [0x93, (byte)'N', (byte)'U', (byte)'M'];

    /// <summary>Refuses a binary file by as many of its first bytes as are at hand.</summary>
    public static void RefuseBinary(ReadOnlySpan<byte> start, string file)
    {
        (string? kind, string remedy) = start switch
        {
            [0x50, 0x4B, 3, 4, ..] => ("a zip archive, an Excel workbook or a NumPy .npz", Unpack),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => ("an Excel workbook", "Save the sheet as CSV."),
            [0x42, 0x5A, 0x68, >= 0x31 and <= 0x39, ..] => ("a bzip2 archive", Unpack),
            [0xFD, 0x37, 0x7A, 0x58, ..] => ("an xz archive", Unpack),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => ("a zstd archive", Unpack),
            [0x37, 0x7A, 0xBC, 0xAF, ..] => ("a 7z archive", Unpack),
            [0x1F, 0x8B, ..] => ("gzip within gzip", Unpack),
            [0x89, 0x48, 0x44, 0x46, ..] => ("an HDF5 file", SaveTable),
            [0x80, >= 2 and <= 5, ..] => ("a Python pickle", SaveTable),
            [0x50, 0x41, 0x52, 0x31, 0x15, ..] => ("a Parquet file", SaveTable),
            _ when start.StartsWith("MATLAB "u8) && start[..Math.Min(start.Length, 20)].IndexOf(" MAT-file"u8) > 0 =>
                ("a MATLAB .mat file", "Save each table as CSV with writematrix, or a SeDuMi problem in SDPA format."),
            _ when start.StartsWith("Octave-1-"u8) => ("an Octave binary file", "Save each table with csvwrite."),
            _ when start.StartsWith("ARROW1\0"u8) => ("an Arrow or Feather file", SaveTable),
            _ when start.StartsWith("RDX2\n"u8) || start.StartsWith("RDX3\n"u8) || start.StartsWith("X\n\0\0"u8) =>
                ("an R data file", "Save each table with write.csv."),
            _ when start.StartsWith("SQLite format 3\0"u8) => ("an SQLite database", SaveTable),
            _ when start.StartsWith("<stata_dta>"u8) => ("a Stata file", SaveTable),
            _ when start.StartsWith("$FL2@"u8) => ("an SPSS file", SaveTable),
            _ when start.StartsWith("%PDF-"u8) => ("a PDF document", SaveTable),
            _ when start.Length >= SignatureBytes && start[256..].StartsWith("\0ustar"u8) => ("a tar archive", Unpack),
            _ => (null, ""),
        };
        if (kind is not null)
        {
            throw new InputFormatException(file, null, $"This is {kind}, not text. {remedy}");
        }
    }

    /// <summary>Refuses a text format by its first line that is no comment, which is the current one.</summary>
    public static void RefuseText(LineReader lines)
    {
        ReadOnlySpan<byte> line = lines.Trimmed;
        string start = Encoding.UTF8.GetString(line[..Math.Min(line.Length, 200)]);
        (string? kind, string remedy) = start.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) switch
        {
            ["<?xml" or "<graphml" or "<graphml>" or "<gexf", ..] => ("XML, such as GraphML or GEXF", SaveEdges),
            ["graph"] or ["graph", "["] or ["graph["] or ["creator", ['"', ..], ..] => ("a GML graph", SaveEdges),
            ["graph" or "digraph" or "strict", .., "{"] or ["graph{" or "digraph{", ..] => ("a Graphviz DOT graph", SaveEdges),
            ["*vertices" or "*network", _, ..] => ("a Pajek network", SaveEdges),
            ["leda.graph"] => ("a LEDA graph", SaveEdges),
            ["33d32945", ..] => ("a SteinLib STP graph", SaveEdges),
            [var first, ..] when first.StartsWith(">>graph6", StringComparison.Ordinal) => ("a graph6 graph", SaveEdges),
            ["{\"directed\":", ..] => ("a graph in node-link JSON", SaveEdges),
            ["name:", ..] or ["name", ":", ..] => ("a TSPLIB file", SaveEdges),
            ["p", "cnf" or "wcnf", _, _, ..] => ("a DIMACS formula", "If no literal is negative, write the clauses as a PACE hitting set."),
            ["p", "max" or "min" or "asn", _, _] => ("a DIMACS flow problem", SaveEdges),
            ["ver"] => ("a Conic Benchmark Format (CBF) file", SaveSdpa),
            ["name", ..] when start.StartsWith("NAME    ", StringComparison.Ordinal) || start == "NAME" => ("an MPS file", SaveSdpa),
            ["minimize" or "maximize"] or [['\\', ..], ..] => ("an LP file", SaveSdpa),
            _ => (null, ""),
        };
        if (kind is not null)
        {
            throw lines.Refuse($"This looks like {kind}, which is not read. {remedy}");
        }
    }
}
