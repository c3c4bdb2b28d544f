using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace OnlineSdp.Slacks;

/// <summary>
/// Many dense factors at one byte an entry, so that a pass over them stays in the cache. It serves to choose, never to certify. Four entries share
/// an integer: shifted to its top, each converts to a float with the ones below it as its fraction, which the rounding allows for. Immutable.
/// </summary>
internal sealed class CoarseFactors : IShared
{
    /// <summary>Below this many entries the factors themselves stay in the cache.</summary>
    private const long LeastSize = 1 << 19;

    private const double Top = 1 << 24;

    private readonly int words;
    private readonly bool isRankOne;
    private readonly int[] packed;

    /// <summary>What a step of each factor's bytes is worth.</summary>
    private readonly double[] steps;

    /// <summary>The size of each coordinate.</summary>
    private readonly double[] units;

    public CoarseFactors(MatrixSet matrices, ReadOnlySpan<double> inverseDiagonal)
    {
        (int m, int count, Matrices) = (matrices.Dimension, Enumerable.Range(0, matrices.Count).Sum(matrices.Items), matrices);
        (words, steps, units) =
            ((m + 3) / 4, new double[(count + Width - 1) / Width * Width], Array.ConvertAll(inverseDiagonal.ToArray(), Math.Sqrt));
        Limits.RequireMemory(4L * words * (count + Width), "A coarse copy of the candidates");
        packed = new int[steps.Length * words];
        isRankOne = Enumerable.Range(0, matrices.Count).All(i => matrices.Items(i) == 1);
        double[] scaled = new double[4 * words];
        for (int i = 0, at = 0; i < matrices.Count; i++)
        {
            for (int k = 0; k < matrices.Items(i); k++, at++)
            {
                Array.Clear(scaled);
                matrices.Factor(i, k).AddTo(1, scaled);
                System.Numerics.Tensors.TensorPrimitives.Multiply(scaled.AsSpan(0, m), units, scaled);
                steps[at] = Pack(scaled, packed.AsSpan((at / Width * Width * words) + (at % Width)));
            }
        }
    }

    public MatrixSet Matrices { get; }

    private static int Width => Vector<int>.Count;

    public static bool Suits(MatrixSet matrices) =>
        matrices.Size >= LeastSize && matrices.Size < int.MaxValue && matrices.Count > 20 * matrices.Dimension
        && matrices.Size >= (long)matrices.Count * matrices.Dimension / 2 && Enumerable.Range(0, matrices.Count).All(matrices.IsFactored);

    /// <summary>Writes about vᵀAᵢv for every variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace)
    {
        Span<float> direction = MemoryMarshal.Cast<double, float>(workspace.Second(2 * words));
        double largest = 0;
        for (int j = 0; j < v.Length; j++)
        {
            largest = Math.Max(largest, Math.Abs(v[j] / units[j]));
        }

        for (int j = 0; j < direction.Length; j++)
        {
            direction[j] = j < v.Length && Math.Abs(v[j] / units[j]) > 1e-9 * largest ? (float)(v[j] / units[j] / largest) : 0;
        }

        ReadOnlySpan<Vector<int>> all = MemoryMarshal.Cast<int, Vector<int>>(packed);
        ReadOnlySpan<Vector<double>> sizes = MemoryMarshal.Cast<double, Vector<double>>(steps);
        Span<double> squares = workspace.First(steps.Length);
        Span<Vector<double>> halves = MemoryMarshal.Cast<double, Vector<double>>(squares);
        for (int k = 0; k < halves.Length; k += 2)
        {
            Vector.Widen(Products(all.Slice(k / 2 * words, words), direction), out Vector<double> low, out Vector<double> high);
            (low, high) = (low * sizes[k] * (largest / Top), high * sizes[k + 1] * (largest / Top));
            (halves[k], halves[k + 1]) = (low * low, high * high);
        }

        squares[..(isRankOne ? scores.Length : 0)].CopyTo(scores);
        for (int i = 0, at = 0; i < scores.Length && !isRankOne; at += Matrices.Items(i++))
        {
            scores[i] = System.Numerics.Tensors.TensorPrimitives.Sum<double>(squares.Slice(at, Matrices.Items(i)));
        }

        workspace.Tally.Work += (0.12 * packed.Length) + steps.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> Products(ReadOnlySpan<Vector<int>> tile, ReadOnlySpan<float> direction)
    {
        Vector<float> first = default, second = default, third = default, fourth = default;
        ReadOnlySpan<Vector4> quads = MemoryMarshal.Cast<float, Vector4>(direction)[..tile.Length];
        for (int w = 0; w < tile.Length; w++)
        {
            Vector<int> word = tile[w];
            first = Vector.MultiplyAddEstimate(Vector.ConvertToSingle(word << 24), new Vector<float>(quads[w].X), first);
            second = Vector.MultiplyAddEstimate(Vector.ConvertToSingle(word << 16), new Vector<float>(quads[w].Y), second);
            third = Vector.MultiplyAddEstimate(Vector.ConvertToSingle(word << 8), new Vector<float>(quads[w].Z), third);
            fourth = Vector.MultiplyAddEstimate(Vector.ConvertToSingle(word), new Vector<float>(quads[w].W), fourth);
        }

        return first + second + (third + fourth);
    }

    /// <summary>Writes a factor down one lane of its tile, and returns its step.</summary>
    private static double Pack(ReadOnlySpan<double> factor, Span<int> lane)
    {
        double step = Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude(factor)) / 126, scale = Top / step;
        for (int w = 0; w < factor.Length / 4 && double.IsFinite(scale); w++)
        {
            uint word = 0;
            foreach (double value in factor.Slice(4 * w, 4))
            {
                word >>= 8;
                word |= (uint)(double.ConvertToIntegerNative<int>(value * scale) - (int)word + (1 << 23)) & 0xFF000000;
            }

            lane[w * Width] = (int)word;
        }

        return step;
    }
}
