using System.IO.Hashing;
using System.Runtime.InteropServices;
using OnlineSdp.Cli.Commands;
using OnlineSdp.Cli.Output;
using OnlineSdp.Formats;

namespace OnlineSdp.Cli.Solving;

/// <summary>The x of <c>--advice</c>. It may cover variables that come between steps, which get their share once they are there.</summary>
internal sealed class Advisor(double[] x, double trust, string file)
{
    private int advised = -1;

    /// <summary>Refuses advice that does not fit the input, before anything is bought.</summary>
    public void Check(OnlineSolver solver, InputFiles input)
    {
        int first = solver.Problem.Variables;
        int? counted = x.Length >= first && x.Length <= solver.Variables ? solver.Variables : input.CountVariables();
        int last = counted ?? solver.Variables;
        if (x.Length < first || x.Length > last)
        {
            string variables = Words.Count(first, "variable") + (last > first ? $" at first and {Words.Whole(last)} in all" : "");
            string counts = $"The advice has {Words.Count(x.Length, "value")}, and the instance has {variables}.";
            string later = counted is null && x.Length > last ? " If more come between the steps, give the stream as a file." : "";
            throw new InputFormatException(file, null, $"{counts} Give one for each variable.{later}");
        }

        if (Array.FindIndex(x, amount => amount is < 0 or > 1e100) is int i and >= 0)
        {
            string variable = Words.Variable(i, i < first ? solver.Problem.Name(i) : null);
            throw new InputFormatException(file, null, $"In the advice, {variable} is {Words.Number(x[i])}. It must be from 0 to 1e100.");
        }
    }

    /// <summary>Gives the solver the advice for its variables so far, unless it holds just that: a resumed run must go on as it was.</summary>
    /// <param name="solver">The solver.</param>
    /// <param name="held">The hash of the advice that it holds, which is brought up to date.</param>
    public void Update(OnlineSolver solver, ref UInt128 held)
    {
        int count = Math.Min(x.Length, solver.Variables);
        if (count == advised)
        {
            return;
        }

        UInt128 hash = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(x.AsSpan(0, count)), BitConverter.DoubleToInt64Bits(trust));
        if (hash != held)
        {
            solver.Advise([.. x.AsSpan(0, count), .. new double[solver.Variables - count]], trust);
        }

        (advised, held) = (count, hash);
    }
}
