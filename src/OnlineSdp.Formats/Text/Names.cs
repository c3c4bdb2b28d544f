using System.Text;

namespace OnlineSdp.Formats.Text;

/// <summary>Comparing the names of columns and vertices.</summary>
internal static class Names
{
    /// <summary>A name without the differences that do not show: how an accent is composed, and which kind of space stands between words.</summary>
    public static string Key(string name)
    {
        string words = string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return Ascii.IsValid(words) || words.Contains('\uFFFE') ? words : words.Normalize();
    }
}
