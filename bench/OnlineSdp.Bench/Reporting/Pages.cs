using System.Text.RegularExpressions;

namespace OnlineSdp.Bench.Reporting;

/// <summary>Puts a section's figures into the manual, between the comments that name it.</summary>
internal static class Pages
{
    public static bool HasPlace(string folder, string section) => Find(folder, section) is not null;

    public static void Update(string folder, string section, string markdown)
    {
        string page = Find(folder, section)
            ?? throw new BenchException($"No page in {folder} has the lines <!-- {section} --> and <!-- /{section} -->.");
        File.WriteAllText(page, Block(section).Replace(File.ReadAllText(page), _ => markdown + "\n"));
    }

    private static string? Find(string folder, string section) =>
        Directory.EnumerateFiles(folder, "*.md").FirstOrDefault(path => Block(section).IsMatch(File.ReadAllText(path)));

    private static Regex Block(string section) => new($"(?<=<!-- {section} -->\n).*?(?=<!-- /{section} -->)", RegexOptions.Singleline);
}
