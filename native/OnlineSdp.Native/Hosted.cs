using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace OnlineSdp.Native;

/// <summary>What a handle stands for, and how its arrays reach the caller.</summary>
internal abstract unsafe class Hosted
{
    // Keeps alive the pinned array that the caller has a pointer to.
    private Array? lent;

    public abstract State State { get; }

    public virtual (int Variables, int Dimension) Size => (State.Variables, State.Dimension);

    /// <summary>What messages call this kind of handle.</summary>
    protected abstract string Kind { get; }

    protected virtual ReadOnlySpan<double> Solution => throw Lacks("solution");

    protected virtual DualCertificate Dual => throw Lacks("dual");

    protected ReadOnlyMemory<double> Direction { get; set; }

    public T As<T>()
        where T : Hosted => this as T ?? throw Lacks("such call");

    public void CopyArray(ArrayKind kind, Span<double> buffer)
    {
        ReadOnlySpan<double> values = kind switch
        {
            ArrayKind.Solution => Solution,
            ArrayKind.Direction when Direction.IsEmpty =>
                throw new CoveringInputException("The last step was not infeasible, so it has no direction."),
            ArrayKind.Direction => Direction.Span,
            ArrayKind.Dual => Dual.Matrix.ToArray(),
            ArrayKind.DualDiagonal => Diagonal(Dual.Matrix),
            ArrayKind.BoundMultipliers => Dual.BoundMultipliers.Span,
            _ => throw new CoveringInputException($"There is no array {(int)kind}."),
        };
        if (!values.TryCopyTo(buffer))
        {
            throw new CoveringInputException($"The buffer has room for {buffer.Length} values where {values.Length} are needed.");
        }
    }

    public (long Step, MatrixArgument Matrix) LendDual(int part)
    {
        DualCertificate dual = part >= 0 ? Dual : throw new CoveringInputException($"There is no part {part} of the dual. Parts start at 0.");
        if (part > dual.Separate.Count)
        {
            return (-1, default);
        }

        (long step, SymmetricMatrix matrix) = part == 0 ? new(0, dual.Matrix) : dual.Separate[part - 1];
        (Form form, double[] values) = matrix.Form switch
        {
            MatrixForm.Diagonal => (Form.Diagonal, Diagonal(matrix)),
            MatrixForm.Factored => (Form.Factors, Factors(matrix)),
            _ => (Form.Dense, matrix.ToArray()),
        };
        return (step, new(form, values.Length, Lend<double>(values)));
    }

    public virtual void Close()
    {
    }

    protected T* Lend<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        T[] pinned = GC.AllocateUninitializedArray<T>(values.Length, pinned: true);
        values.CopyTo(pinned);
        lent = pinned;
        return (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(lent));
    }

    private static double[] Diagonal(SymmetricMatrix matrix)
    {
        double[] diagonal = new double[matrix.Dimension];
        foreach (MatrixEntry entry in matrix.Entries().Where(entry => entry.Row == entry.Column))
        {
            diagonal[entry.Row] = entry.Value;
        }

        return diagonal;
    }

    private static double[] Factors(SymmetricMatrix matrix)
    {
        IReadOnlyList<IndexedVector> factors = matrix.Factors();
        long length = (long)factors.Count * matrix.Dimension;
        Limits.RequireMemory(2 * sizeof(double) * length, "The dual's factors");
        double[] values = new double[length];
        for (int k = 0; k < factors.Count; k++)
        {
            for (int p = 0; p < factors[k].Value.Length; p++)
            {
                values[(k * matrix.Dimension) + factors[k].Index.Span[p]] = factors[k].Value.Span[p];
            }
        }

        return values;
    }

    private MisuseException Lacks(string what) => new(Code.BadHandle, $"The handle is {Kind}, which has no {what}.");
}
