using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace OnlineSdp.Cli.Commands;

/// <summary>
/// Options that hold text and are converted when they are read. The messages then say what is allowed, numbers ignore the locale,
/// and start-up compiles the parser's generic code for one type only.
/// </summary>
internal static class Choice
{
    public static Option<string> Value(string name, string placeholder, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = placeholder, Description = description };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>The value as it was typed. One that looks like the next option was left out by mistake.</summary>
    public static string? Text(this ParseResult parsed, Option<string> option) => parsed.GetResult(option) switch
    {
        OptionResult { Tokens: [.., Token last] } => last.Value.StartsWith("--", StringComparison.Ordinal)
            ? throw new RefusalException($"{option.Name} needs a value, and is followed by '{last.Value}'.")
            : last.Value,
        _ => null,
    };

    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>The place of the value among the words of the option's placeholder, such as <c>lean|paper</c>; −1 if it is not given.</summary>
    public static int Pick(this ParseResult parsed, Option<string> option)
    {
        if (parsed.Text(option) is not string text)
        {
            return -1;
        }

        int place = Array.FindIndex(option.HelpName!.Split('|'), word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        return place >= 0 ? place : throw Refusal(option.Name, text, "one of " + option.HelpName.Replace("|", ", ", StringComparison.Ordinal));
    }

    public static long? Whole(this ParseResult parsed, Option<string> option, long least = long.MinValue, long most = long.MaxValue) =>
        parsed.Text(option) is string text ? Whole(option.Name, text, least, most) : null;

    public static long Whole(string name, string text, long least, long most) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) && value >= least && value <= most
            ? value
            : throw Refusal(name, text, least == long.MinValue ? "a whole number" : $"a whole number from {least} to {most}");

    /// <summary>A number that is not negative.</summary>
    public static double? Real(this ParseResult parsed, Option<string> option, double most = double.MaxValue) => parsed.Text(option) switch
    {
        null => null,
        string text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= 0 && value <= most => value,
        string text when most < double.MaxValue => throw Refusal(option.Name, text, FormattableString.Invariant($"a number from 0 to {most}")),
        string text => throw Refusal(option.Name, text, "a finite number that is not negative, such as 0.5 or 1e-6"),
    };

    public static RefusalException Refusal(string name, string text, string allowed) => new($"{name} cannot be '{text}'. It must be {allowed}.");
}
