using System.Globalization;
using csFastFloat;

namespace OnlineSdp.Formats.Text;

/// <summary>The one number grammar of every format: decimal, with a point, and an exponent after E or Fortran's D.</summary>
internal static class Numbers
{
    private const int ExactDigits = 15;
    private const int WordDigits = 19;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Parses all of the text, correctly rounded. A number that would become infinite, or zero when it is not, fails.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        bool negative = text is [(byte)'-', ..];
        if (negative || text is [(byte)'+', ..])
        {
            text = text[1..];
        }

        int at = 0, point = -1;
        long mantissa = 0;
        for (; at < text.Length; at++)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit <= 9)
            {
                mantissa = unchecked(10 * mantissa + digit);
            }
            else if (text[at] == '.' && point < 0)
            {
                point = at;
            }
            else
            {
                break;
            }
        }

        int digits = point < 0 ? at : at - 1;
        if (digits == 0)
        {
            return false;
        }

        if (at == text.Length && digits <= ExactDigits)
        {
            // Both operands are exact, so the quotient is correctly rounded.
            value = point < 0 ? mantissa : mantissa / PowersOfTen[digits - point];
        }
        else if (!TryParseLong(text, at, out value))
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    /// <summary>Parses a whole number, which may be written as 3, 3.0 or 3e0.</summary>
    public static bool TryParseWhole(ReadOnlySpan<byte> text, out long value)
    {
        bool whole = TryParse(text, out double real) && double.IsInteger(real);
        value = whole ? (long)Math.Clamp(real, -4e18, 4e18) : 0;
        return whole;
    }

    public static string Text(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Says why <see cref="TryParse"/> failed, and what to do.</summary>
    public static string Explain(ReadOnlySpan<byte> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"{Quote.Of(text)} is not a finite number within the range of double precision. Correct it, or rescale the data."
            : $"{Quote.Of(text)} is not a number. Write it like 12, -0.5 or 1.5e-3.";

    private static bool TryParseLong(ReadOnlySpan<byte> text, int exponentAt, out double value)
    {
        value = 0;
        if (exponentAt < text.Length)
        {
            ReadOnlySpan<byte> exponent = text[(exponentAt + 1)..];
            exponent = exponent is [(byte)'+' or (byte)'-', ..] ? exponent[1..] : exponent;
            int letter = text[exponentAt] | 0x20;
            if (letter is not ('e' or 'd') || exponent.IsEmpty || exponent.ContainsAnyExceptInRange((byte)'0', (byte)'9'))
            {
                return false;
            }

            if (letter == 'd')
            {
                Span<byte> copy = text.Length <= 64 ? stackalloc byte[text.Length] : new byte[text.Length];
                text.CopyTo(copy);
                copy[exponentAt] = (byte)'e';
                return TryParseLong(copy, exponentAt, out value);
            }
        }

        // csFastFloat is several times faster on the 17 digits that programs print; anything unusual goes to the runtime.
        bool usual = text.Length - exponentAt <= 5 && exponentAt <= WordDigits + 5 && text[..exponentAt].TrimStart("0."u8).Length <= WordDigits + 1;
        bool parsed = usual
            ? FastDoubleParser.TryParseDouble(text, out value)
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        return parsed && double.IsFinite(value) && (value != 0 || !text[..exponentAt].ContainsAnyInRange((byte)'1', (byte)'9'));
    }
}
