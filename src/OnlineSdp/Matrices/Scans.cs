using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace OnlineSdp.Matrices;

/// <summary>Fused passes over long vectors, which every witness needs and which would take two or three library calls each.</summary>
internal static class Scans
{
    private static int Width => Vector<double>.Count;

    /// <summary>Σ aᵢbᵢ, and the largest aᵢcᵢ or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Dot, double Largest) DotAndLargestProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c)
    {
        Vector<double> sums = default, maxima = default;
        int i = 0;
        for (; i + Width <= a.Length; i += Width)
        {
            var shared = new Vector<double>(a[i..]);
            sums += shared * new Vector<double>(b[i..]);
            maxima = Vector.MaxNative(maxima, shared * new Vector<double>(c[i..]));
        }

        (double sum, double largest) = (Vector.Sum(sums), Largest(maxima));
        for (; i < a.Length; i++)
        {
            (sum, largest) = (sum + (a[i] * b[i]), Math.Max(largest, a[i] * c[i]));
        }

        return (sum, largest);
    }

    /// <summary>The first i from <paramref name="start"/> on with aᵢbᵢ above the limit, or the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int NextProductAbove(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double limit, int start)
    {
        int i = start;
        while (i + Width <= a.Length && !Vector.GreaterThanAny(new Vector<double>(a[i..]) * new Vector<double>(b[i..]), new Vector<double>(limit)))
        {
            i += Width;
        }

        while (i < a.Length && !(a[i] * b[i] > limit))
        {
            i++;
        }

        return i;
    }

    /// <summary>Σ aᵢbᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> even = default, odd = default;
        int i = 0;
        for (; i + (2 * Width) <= a.Length; i += 2 * Width)
        {
            even += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
            odd += new Vector<double>(a[(i + Width)..]) * new Vector<double>(b[(i + Width)..]);
        }

        double sum = Vector.Sum(even + odd);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Σ weightsᵢ aᵢ².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double WeightedSquares(ReadOnlySpan<double> a, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(a), factors =
            MemoryMarshal.Cast<double, Vector<double>>(weights);
        Vector<double> sums = default;
        for (int i = 0; i < values.Length; i++)
        {
            sums += values[i] * factors[i] * values[i];
        }

        double sum = Vector.Sum(sums);
        for (int i = values.Length * Width; i < a.Length; i++)
        {
            sum += a[i] * weights[i] * a[i];
        }

        return sum;
    }

    /// <summary>Sets aᵢ to zero where weightsᵢ aᵢ² is below the limit. Left alone, such entries decay into slow denormals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DropTiny(Span<double> a, ReadOnlySpan<double> weights, double limit)
    {
        Span<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(a);
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(weights);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Vector.ConditionalSelect(Vector.LessThan(values[i] * factors[i] * values[i], new Vector<double>(limit)), Vector<double>.Zero,
                values[i]);
        }

        for (int i = values.Length * Width; i < a.Length; i++)
        {
            a[i] = a[i] * weights[i] * a[i] < limit ? 0 : a[i];
        }
    }

    /// <summary>Adds weight · b bᵀ to the leading block of a column-major matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(double weight, ReadOnlySpan<double> b, Span<double> matrix, int stride)
    {
        ReadOnlySpan<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(b);
        for (int k = 0; k < b.Length; k++)
        {
            Span<double> column = matrix.Slice(k * stride, b.Length);
            Span<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(column)[..whole.Length];
            double factor = weight * b[k];
            for (int i = 0; i < lanes.Length; i++)
            {
                lanes[i] += whole[i] * factor;
            }

            for (int i = whole.Length * Width; i < column.Length; i++)
            {
                column[i] += b[i] * factor;
            }
        }
    }

    /// <summary>y += factor · x, over the length of x. It is inlined, for the many short columns of a sparse factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        ref double from = ref MemoryMarshal.GetReference(x), to = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0, length = (nuint)x.Length;
        for (; i + (nuint)Width <= length; i += (nuint)Width)
        {
            Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref from, i), new Vector<double>(factor), Vector.LoadUnsafe(ref to, i))
                .StoreUnsafe(ref to, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref to, i) += factor * Unsafe.Add(ref from, i);
        }
    }

    /// <summary>y += Σ factors[k] · the column index[k]. Four are read at once, which hides the wait for memory.</summary>
    public static void AddColumns(MatrixView matrix, ReadOnlySpan<int> index, ReadOnlySpan<double> factors, Span<double> y)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(y[..matrix.Rows]);
        int k = 0, whole = sums.Length * Width;
        for (; k + 4 <= index.Length; k += 4)
        {
            ReadOnlySpan<Vector<double>> a = Whole(matrix, index[k]), b = Whole(matrix, index[k + 1]);
            ReadOnlySpan<Vector<double>> c = Whole(matrix, index[k + 2]), d = Whole(matrix, index[k + 3]);
            (Vector<double> fa, Vector<double> fb) = (new(factors[k]), new(factors[k + 1]));
            (Vector<double> fc, Vector<double> fd) = (new(factors[k + 2]), new(factors[k + 3]));
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += Vector.MultiplyAddEstimate(fa, a[i], fb * b[i]) + Vector.MultiplyAddEstimate(fc, c[i], fd * d[i]);
            }
        }

        for (int p = 0; p < index.Length; p++)
        {
            int from = p < k ? whole : 0;
            AddMultiple(factors[p], matrix.Column(index[p])[from..], y[from..]);
        }

        static ReadOnlySpan<Vector<double>> Whole(MatrixView matrix, int j) => MemoryMarshal.Cast<double, Vector<double>>(matrix.Column(j));
    }

    /// <summary>y[index] += factor · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(double factor, ReadOnlySpan<int> index, ReadOnlySpan<double> values, Span<double> y)
    {
        values = values[..index.Length];
        for (int p = 0; p < index.Length; p++)
        {
            y[index[p]] += factor * values[p];
        }
    }

    /// <summary>values · y[index].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Gather(ReadOnlySpan<int> index, ReadOnlySpan<double> values, ReadOnlySpan<double> y)
    {
        double sum = 0;
        values = values[..index.Length];
        for (int p = 0; p < index.Length; p++)
        {
            sum += values[p] * y[index[p]];
        }

        return sum;
    }

    /// <summary>
    /// (x, y) = (keep · x + take · (y − pivot · x), y − pivot · x), or with <paramref name="takesOld"/> the first takes y as it was.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Exchange(Span<double> x, Span<double> y, double pivot, double keep, double take, bool takesOld)
    {
        ref double first = ref MemoryMarshal.GetReference(x), second = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint i = 0, length = (nuint)x.Length;
        for (; i + (nuint)Width <= length; i += (nuint)Width)
        {
            Vector<double> own = Vector.LoadUnsafe(ref first, i), old = Vector.LoadUnsafe(ref second, i);
            Vector<double> next = Vector.MultiplyAddEstimate(own, new Vector<double>(-pivot), old);
            next.StoreUnsafe(ref second, i);
            Vector.MultiplyAddEstimate(takesOld ? old : next, new Vector<double>(take), own * keep).StoreUnsafe(ref first, i);
        }

        for (; i < length; i++)
        {
            (double own, double old) = (Unsafe.Add(ref first, i), Unsafe.Add(ref second, i));
            double next = Unsafe.Add(ref second, i) = old - (pivot * own);
            Unsafe.Add(ref first, i) = (own * keep) + (take * (takesOld ? old : next));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, Span<double> x)
    {
        Span<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(x);
        for (int i = 0; i < whole.Length; i++)
        {
            whole[i] *= factor;
        }

        for (int i = whole.Length * Width; i < x.Length; i++)
        {
            x[i] *= factor;
        }
    }

    private static double Largest(Vector<double> values)
    {
        double largest = 0;
        for (int lane = 0; lane < Width; lane++)
        {
            largest = Math.Max(largest, values[lane]);
        }

        return largest;
    }
}
