using System.Numerics.Tensors;

namespace OnlineSdp.Matrices;

/// <summary>Matrices held as sums of g gᵀ.</summary>
internal abstract class FactorStore(int dimension) : MatrixStore(dimension)
{
    private bool oneFactorEach = true;

    public override void DiagonalScores(ReadOnlySpan<double> d, Span<double> scores)
    {
        for (int slot = 0, k = 0; slot < Owners.Length; slot++)
        {
            double sum = 0;
            for (; k < Ends[slot]; k++)
            {
                sum += Factor(k).WeightedSquares(d);
            }

            scores[Owners[slot]] = sum;
        }
    }

    public override void Scores(ReadOnlySpan<double> v, Span<double> scores, Workspace workspace)
    {
        ReadOnlySpan<double> products = Products(v, workspace);
        ReadOnlySpan<int> owners = Owners, ends = Ends;
        if (oneFactorEach && owners.Length == scores.Length)
        {
            TensorPrimitives.Multiply(products, products, scores);
            return;
        }

        for (int slot = 0, k = 0; slot < owners.Length; slot++)
        {
            double sum = 0;
            for (; k < ends[slot]; k++)
            {
                sum += products[k] * products[k];
            }

            scores[owners[slot]] = sum;
        }
    }

    public override void Scores(MatrixView lanes, Span<double> scores, Workspace workspace)
    {
        const int Batch = 1024;
        int count = Start(Owners.Length);
        MatrixView products = default;
        for (int slot = 0, k = 0; slot < Owners.Length; slot++)
        {
            double sum = 0;
            for (; k < Ends[slot]; k++)
            {
                if (k % Batch == 0)
                {
                    int width = Math.Min(Batch, count - k);
                    Products(lanes, k, products = new MatrixView(workspace.First(lanes.Rows * width), lanes.Rows, width), workspace);
                }

                sum += Scans.Dot(products.Column(k % Batch), products.Column(k % Batch));
            }

            scores[Owners[slot]] = sum;
        }
    }

    public override void AddTo(ReadOnlySpan<double> weights, MatrixView lower, Workspace workspace)
    {
        ReadOnlySpan<int> owners = Owners;
        workspace.BeginSum(lower);
        for (int slot = 0; slot < owners.Length; slot++)
        {
            double weight = weights[owners[slot]];
            for (int k = Start(slot); weight != 0 && k < Ends[slot]; k++)
            {
                workspace.AddToSum(Factor(k), weight, lower);
            }
        }

        workspace.EndSum(lower);
    }

    public override void AddDiagonalTo(ReadOnlySpan<double> weights, Span<double> diagonal)
    {
        for (int slot = 0; slot < Owners.Length; slot++)
        {
            double weight = weights[Owners[slot]];
            for (int k = Start(slot); weight != 0 && k < Ends[slot]; k++)
            {
                Factor(k).AddSquaresTo(weight, diagonal);
            }
        }
    }

    public override void AddProductTo(ReadOnlySpan<double> weights, ReadOnlySpan<double> v, Span<double> product, Workspace workspace)
    {
        Span<double> coefficients = Products(v, workspace);
        for (int slot = 0, k = 0; slot < Owners.Length; slot++)
        {
            for (; k < Ends[slot]; k++)
            {
                coefficients[k] *= weights[Owners[slot]];
            }
        }

        AddCombinationTo(coefficients, product, workspace);
    }

    public override bool TryAppendFactors(int slot, VectorList factors)
    {
        for (int k = Start(slot); k < Ends[slot]; k++)
        {
            factors.Add(Factor(k));
        }

        return true;
    }

    public override SymmetricMatrix Matrix(int slot)
    {
        var factors = new VectorList();
        TryAppendFactors(slot, factors);
        return SymmetricMatrix.FromFactors(Dimension, factors);
    }

    public VectorView Factor(int slot, int k) => Factor(Start(slot) + k);

    public int Add(int variable, VectorList factors)
    {
        for (int k = 0; k < factors.Count; k++)
        {
            AddFactor(factors[k]);
        }

        oneFactorEach &= factors.Count == 1;
        return EndSlot(variable, Start(Owners.Length) + factors.Count);
    }

    protected abstract VectorView Factor(int k);

    protected abstract void AddFactor(VectorView factor);

    /// <summary>g · v for every factor, in the workspace.</summary>
    protected abstract Span<double> Products(ReadOnlySpan<double> v, Workspace workspace);

    /// <summary>The products of the lanes with the factors from the first on, a column for each factor.</summary>
    protected abstract void Products(MatrixView lanes, int first, MatrixView products, Workspace workspace);

    protected abstract void AddCombinationTo(ReadOnlySpan<double> coefficients, Span<double> sum, Workspace workspace);
}
