using System.Runtime.CompilerServices;

namespace OnlineSdp.LinearAlgebra.Managed;

/// <summary>The kernels at one vector width. They take several columns at a time, so that each load of a vector serves them all.</summary>
internal sealed unsafe class VectorKernels<TSimd, TVector> : VectorKernels
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public override void AddProduct(PinnedView a, double* x, double* y)
    {
        if (a.IsTransposed)
        {
            AddDots(a.Data, a.Columns, a.Rows, a.Stride, x, y);
        }
        else
        {
            AddColumns(a.Data, a.Rows, a.Columns, a.Stride, x, y);
        }
    }

    [MethodImpl(Hot)]
    public override void AddSymmetricProduct(PinnedView a, double* x, double* y)
    {
        nint m = a.Rows, stride = a.Stride, j = 0;
        for (; j + 4 <= a.Columns; j += 4)
        {
            double* c0 = a.Data + (j * stride), c1 = c0 + stride, c2 = c1 + stride, c3 = c2 + stride;
            double x0 = x[j], x1 = x[j + 1], x2 = x[j + 2], x3 = x[j + 3];
            double t0 = (c0[j] * x0) + (c0[j + 1] * x1) + (c0[j + 2] * x2) + (c0[j + 3] * x3);
            double t1 = (c0[j + 1] * x0) + (c1[j + 1] * x1) + (c1[j + 2] * x2) + (c1[j + 3] * x3);
            double t2 = (c0[j + 2] * x0) + (c1[j + 2] * x1) + (c2[j + 2] * x2) + (c2[j + 3] * x3);
            double t3 = (c0[j + 3] * x0) + (c1[j + 3] * x1) + (c2[j + 3] * x2) + (c3[j + 3] * x3);
            nint i = j + 4;
            for (; ((m - i) & (TSimd.Width - 1)) != 0; i++)
            {
                y[i] += (c0[i] * x0) + (c1[i] * x1) + (c2[i] * x2) + (c3[i] * x3);
                (t0, t1, t2, t3) = (t0 + (c0[i] * x[i]), t1 + (c1[i] * x[i]), t2 + (c2[i] * x[i]), t3 + (c3[i] * x[i]));
            }

            TVector b0 = TSimd.Broadcast(x0), b1 = TSimd.Broadcast(x1), b2 = TSimd.Broadcast(x2), b3 = TSimd.Broadcast(x3);
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            for (; i < m; i += TSimd.Width)
            {
                TVector xi = TSimd.Load(x + i), yi = TSimd.Load(y + i);
                TVector v = TSimd.Load(c0 + i);
                (s0, yi) = (TSimd.MultiplyAdd(v, xi, s0), TSimd.MultiplyAdd(v, b0, yi));
                v = TSimd.Load(c1 + i);
                (s1, yi) = (TSimd.MultiplyAdd(v, xi, s1), TSimd.MultiplyAdd(v, b1, yi));
                v = TSimd.Load(c2 + i);
                (s2, yi) = (TSimd.MultiplyAdd(v, xi, s2), TSimd.MultiplyAdd(v, b2, yi));
                v = TSimd.Load(c3 + i);
                (s3, yi) = (TSimd.MultiplyAdd(v, xi, s3), TSimd.MultiplyAdd(v, b3, yi));
                TSimd.Store(yi, y + i);
            }

            y[j] += t0 + TSimd.Sum(s0);
            y[j + 1] += t1 + TSimd.Sum(s1);
            y[j + 2] += t2 + TSimd.Sum(s2);
            y[j + 3] += t3 + TSimd.Sum(s3);
        }

        for (; j < a.Columns; j++)
        {
            double* column = a.Data + (j * stride) + j;
            y[j] += Dot((int)(m - j), column, x + j);
            AddMultiple((int)(m - j - 1), x[j], column + 1, y + j + 1);
        }
    }

    [MethodImpl(Hot)]
    public override void UpdateAndAddSymmetricProduct(PinnedView a, double* u, double* w, double* x, double* y)
    {
        nint m = a.Rows, stride = a.Stride, j = 0;
        for (; j + 2 <= a.Columns; j += 2)
        {
            double* c0 = a.Data + (j * stride), c1 = c0 + stride;
            double u0 = u[j], u1 = u[j + 1], w0 = w[j], w1 = w[j + 1], x0 = x[j], x1 = x[j + 1];
            double across = c0[j + 1] += (u1 * w0) + (w1 * u0);
            double t0 = ((c0[j] += 2 * u0 * w0) * x0) + (across * x1);
            double t1 = ((c1[j + 1] += 2 * u1 * w1) * x1) + (across * x0);
            nint i = j + 2;
            for (; ((m - i) & (TSimd.Width - 1)) != 0; i++)
            {
                double e0 = c0[i] += (u[i] * w0) + (w[i] * u0), e1 = c1[i] += (u[i] * w1) + (w[i] * u1);
                y[i] += (e0 * x0) + (e1 * x1);
                (t0, t1) = (t0 + (e0 * x[i]), t1 + (e1 * x[i]));
            }

            TVector bu0 = TSimd.Broadcast(u0), bw0 = TSimd.Broadcast(w0), bx0 = TSimd.Broadcast(x0), s0 = default;
            TVector bu1 = TSimd.Broadcast(u1), bw1 = TSimd.Broadcast(w1), bx1 = TSimd.Broadcast(x1), s1 = default;
            for (; i < m; i += TSimd.Width)
            {
                TVector ui = TSimd.Load(u + i), wi = TSimd.Load(w + i), xi = TSimd.Load(x + i);
                TVector v0 = TSimd.MultiplyAdd(ui, bw0, TSimd.MultiplyAdd(wi, bu0, TSimd.Load(c0 + i)));
                TVector v1 = TSimd.MultiplyAdd(ui, bw1, TSimd.MultiplyAdd(wi, bu1, TSimd.Load(c1 + i)));
                TSimd.Store(TSimd.MultiplyAdd(v0, bx0, TSimd.MultiplyAdd(v1, bx1, TSimd.Load(y + i))), y + i);
                TSimd.Store(v0, c0 + i);
                TSimd.Store(v1, c1 + i);
                s0 = TSimd.MultiplyAdd(v0, xi, s0);
                s1 = TSimd.MultiplyAdd(v1, xi, s1);
            }

            y[j] += t0 + TSimd.Sum(s0);
            y[j + 1] += t1 + TSimd.Sum(s1);
        }

        if (j < a.Columns)
        {
            PinnedView last = a.Slice((int)j, (int)j, (int)(m - j), 1);
            AddMultiple(last.Rows, w[j], u + j, last.Data);
            AddMultiple(last.Rows, u[j], w + j, last.Data);
            y[j] += Dot(last.Rows, last.Data, x + j);
            AddMultiple(last.Rows - 1, x[j], last.Data + 1, y + j + 1);
        }
    }

    public override void AddMultiple(int length, double alpha, double* x, double* y) => Axpy(length, alpha, x, y);

    public override double Dot(int length, double* x, double* y) => InnerProduct(length, x, y);

    [MethodImpl(Hot)]
    public override void Scale(Span<double> x, double alpha)
    {
        fixed (double* data = x)
        {
            nint i = 0;
            for (; i + TSimd.Width <= x.Length; i += TSimd.Width)
            {
                TSimd.Store(TSimd.Multiply(TSimd.Load(data + i), TSimd.Broadcast(alpha)), data + i);
            }

            for (; i < x.Length; i++)
            {
                data[i] *= alpha;
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Rotate(int length, double c, double s, double* x, double* y)
    {
        TVector cosine = TSimd.Broadcast(c), sine = TSimd.Broadcast(s), minusSine = TSimd.Broadcast(-s);
        nint i = 0;
        for (; i + TSimd.Width <= length; i += TSimd.Width)
        {
            TVector xi = TSimd.Load(x + i), yi = TSimd.Load(y + i);
            TSimd.Store(TSimd.MultiplyAdd(sine, yi, TSimd.Multiply(cosine, xi)), x + i);
            TSimd.Store(TSimd.MultiplyAdd(minusSine, xi, TSimd.Multiply(cosine, yi)), y + i);
        }

        for (; i < length; i++)
        {
            (x[i], y[i]) = ((c * x[i]) + (s * y[i]), (c * y[i]) - (s * x[i]));
        }
    }

    [MethodImpl(Hot)]
    public override void SolveTriangular(PinnedView t, double* x)
    {
        nint m = t.Rows, stride = t.Stride;
        if (t.IsTransposed)
        {
            for (nint j = m - 1; j >= 0; j--)
            {
                double* diagonal = t.Data + (j * stride) + j;
                x[j] = (x[j] - InnerProduct(m - j - 1, diagonal + 1, x + j + 1)) / *diagonal;
            }

            return;
        }

        for (nint j = 0; j < m; j++)
        {
            double* diagonal = t.Data + (j * stride) + j;
            Axpy(m - j - 1, -(x[j] /= *diagonal), diagonal + 1, x + j + 1);
        }
    }

    // Counting vectors from the end keeps them in step when a caller's start moves by one, which lets stores forward to the next call's loads.
    [MethodImpl(Hot)]
    private static void Axpy(nint length, double alpha, double* x, double* y)
    {
        nint i = 0;
        for (; i < (length & (TSimd.Width - 1)); i++)
        {
            y[i] += alpha * x[i];
        }

        TVector factor = TSimd.Broadcast(alpha);
        for (; i < length; i += TSimd.Width)
        {
            TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(x + i), factor, TSimd.Load(y + i)), y + i);
        }
    }

    [MethodImpl(Hot)]
    private static double InnerProduct(nint length, double* x, double* y)
    {
        TVector s0 = default, s1 = default;
        nint i = 0;
        for (; i + (2 * TSimd.Width) <= length; i += 2 * TSimd.Width)
        {
            s0 = TSimd.MultiplyAdd(TSimd.Load(x + i), TSimd.Load(y + i), s0);
            s1 = TSimd.MultiplyAdd(TSimd.Load(x + i + TSimd.Width), TSimd.Load(y + i + TSimd.Width), s1);
        }

        double rest = 0;
        for (; i < length; i++)
        {
            rest += x[i] * y[i];
        }

        return TSimd.Sum(s0) + TSimd.Sum(s1) + rest;
    }

    [MethodImpl(Hot)]
    private static void AddColumns(double* a, nint rows, nint columns, nint stride, double* x, double* y)
    {
        for (; columns >= 4; columns -= 4, x += 4, a += 4 * stride)
        {
            double* c1 = a + stride, c2 = c1 + stride, c3 = c2 + stride;
            TVector b0 = TSimd.Broadcast(x[0]), b1 = TSimd.Broadcast(x[1]), b2 = TSimd.Broadcast(x[2]), b3 = TSimd.Broadcast(x[3]);
            nint i = 0;
            for (; i + TSimd.Width <= rows; i += TSimd.Width)
            {
                TVector sum = TSimd.MultiplyAdd(TSimd.Load(c1 + i), b1, TSimd.MultiplyAdd(TSimd.Load(a + i), b0, TSimd.Load(y + i)));
                TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(c3 + i), b3, TSimd.MultiplyAdd(TSimd.Load(c2 + i), b2, sum)), y + i);
            }

            for (; i < rows; i++)
            {
                y[i] += (a[i] * x[0]) + (c1[i] * x[1]) + ((c2[i] * x[2]) + (c3[i] * x[3]));
            }
        }

        for (; columns > 0; columns--, x++, a += stride)
        {
            Axpy(rows, *x, a, y);
        }
    }

    [MethodImpl(Hot)]
    private static void AddDots(double* a, nint rows, nint columns, nint stride, double* x, double* y)
    {
        for (; columns >= 4; columns -= 4, y += 4, a += 4 * stride)
        {
            double* c1 = a + stride, c2 = c1 + stride, c3 = c2 + stride;
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            nint i = 0;
            for (; i + TSimd.Width <= rows; i += TSimd.Width)
            {
                TVector xi = TSimd.Load(x + i);
                s0 = TSimd.MultiplyAdd(TSimd.Load(a + i), xi, s0);
                s1 = TSimd.MultiplyAdd(TSimd.Load(c1 + i), xi, s1);
                s2 = TSimd.MultiplyAdd(TSimd.Load(c2 + i), xi, s2);
                s3 = TSimd.MultiplyAdd(TSimd.Load(c3 + i), xi, s3);
            }

            double t0 = y[0], t1 = y[1], t2 = y[2], t3 = y[3];
            for (; i < rows; i++)
            {
                (t0, t1, t2, t3) = (t0 + (a[i] * x[i]), t1 + (c1[i] * x[i]), t2 + (c2[i] * x[i]), t3 + (c3[i] * x[i]));
            }

            (y[0], y[1], y[2], y[3]) = (t0 + TSimd.Sum(s0), t1 + TSimd.Sum(s1), t2 + TSimd.Sum(s2), t3 + TSimd.Sum(s3));
        }

        for (; columns > 0; columns--, y++, a += stride)
        {
            *y += InnerProduct(rows, a, x);
        }
    }
}
