using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp.Applications;
using Complex = System.Numerics.Complex;

namespace OnlineSdp.Tests.Applications;

public class QuantumHypergraphCoverTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Projectors_are_covered_at_every_dimension_in_every_form(Backend backend)
    {
        TestBackends.Require(backend);
        for (int kind = 0; kind < 48; kind++)
        {
            (bool isComplex, bool byRows, bool isInteger, bool isPaper) = ((kind & 1) > 0, (kind & 2) > 0, (kind & 4) > 0, (kind & 8) > 0);
            (var normal, int m, int rank) = (new Normal(new Random(kind)), 9, 1 + (kind / 16));

            // Some factors start late, so that an edge's rank rises on the way.
            Matrix<Complex>[] factors = [.. Enumerable.Range(0, 30).Select(e => Matrix<Complex>.Build
                .Dense(m, rank, (j, k) =>
                e % 3 == 0 && j < 2 * (rank - k) ? 0 : new Complex(normal.Sample(), isComplex ? normal.Sample() : 0)).GramSchmidt().Q)];
            Matrix<Complex>[] edges = [.. factors.Select(f => f.ConjugateTransposeAndMultiply(f))];
            var options = new SolverOptions { Backend = backend, Integer = isInteger, Policy = isPaper ? Policy.Paper : Policy.Lean, Seed = kind };
            using var cover = new QuantumHypergraphCover(edges.Length, isComplex, options);
            double[] last = new double[edges.Length];
            for (int j = 0; j < m; j++)
            {
                Complex[][] data = [.. edges.Select((edge, e) => (byRows ? edge.Row(j, 0, j + 1) : factors[e].Row(j)).ToArray())];
                double[][] real = [.. data.Select(row => row.Select(z => z.Real).ToArray())];
                StepResult step = isComplex
                    ? (byRows ? cover.AddRows(data) : cover.AddFactorEntries(data))
                    : byRows ? cover.AddRows(real) : cover.AddFactorEntries(real);
                double[] x = cover.Solution.ToArray();
                Matrix<Complex> sum = edges.Select((edge, e) => x[e] * edge.SubMatrix(0, j + 1, 0, j + 1)).Aggregate((a, b) => a + b);
                Assert.Equal((StepStatus.Covered, j + 1, j + 1), (step.Status, step.Step, cover.Dimension));
                Assert.InRange(sum.Evd(Symmetricity.Hermitian).EigenValues.Min(value => value.Real), 1 - 1e-9, double.MaxValue);
                Assert.All(x.Zip(last), pair => Assert.True(pair.First >= pair.Second && (!isInteger || double.IsInteger(pair.First))));
                Assert.Equal(Enumerable.Range(0, x.Length).Where(e => x[e] > last[e]), cover.Changed.ToArray());
                Assert.Equal(x.Sum(), step.Cost, 1e-9 * step.Cost);
                last = x;
            }
        }
    }

    [Fact]
    public void Both_circular_polarisations_are_needed()
    {
        // Without their imaginary parts both edges would be I/2, and either would do twice over.
        using var cover = new QuantumHypergraphCover(2, isComplex: true, new() { Integer = true });
        cover.AddRows([[0.5], [0.5]]);
        cover.AddRows([[I / 2, 0.5], [-I / 2, 0.5]]);
        Assert.All(cover.Solution.ToArray(), weight => Assert.InRange(weight, 1, 2));
        Assert.InRange(cover.LowerBound, 1, 2 + 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_refused_complex_row_leaves_no_half_step(bool isInteger)
    {
        using var cover = new QuantumHypergraphCover(2, isComplex: true, new() { Integer = isInteger });
        cover.AddRows([[0.5], [0.25]]);
        double[] before = cover.Solution.ToArray();
        Complex[] good = [0.3 * I, 0.5];
        Refused("not positive semidefinite", [0.4 * I, 0.5]);
        Refused("outside the range from 0 to 1", [0.4 * I, 0.9]);
        Refused("outside the range from 0 to 1", [0, 1.001]);
        Refused("imaginary part", [0, 0.5 + (0.1 * I)]);
        Refused("not a finite number", [new Complex(0, double.NaN), 0.5]);
        Refused("where 2 are needed", [0.5]);
        Assert.Throws<CoveringInputException>(() => cover.AddFactorEntries([[0.1], [0.1]]));
        Assert.Throws<CoveringInputException>(() => cover.AddRows([good]));
        Assert.Throws<OperationCanceledException>(() => cover.AddRows([good, good], new CancellationToken(canceled: true)));

        // Both edges are multiples of the projector onto (1, i), so nothing covers (1, −i).
        StepResult step = cover.AddRows([[I / 2, 0.5], [I / 4, 0.25]]);
        double[] v = step.Direction.ToArray();
        Assert.Equal((StepStatus.Infeasible, 4), (step.Status, v.Length));
        Assert.Equal(0, (new Complex(v[0], v[1]) - (I * new Complex(v[2], v[3]))).Magnitude, 1e-9);
        Assert.Equal(before, cover.Solution.ToArray());
        Assert.Equal((StepStatus.Covered, 2), (cover.AddRows([good, [0, 1]]).Status, cover.Dimension));

        void Refused(string cause, Complex[] row)
        {
            var refusal = Assert.Throws<CoveringInputException>(() => cover.AddRows([good, row]));
            Assert.Contains(cause, refusal.Message);
            Assert.Equal((1, 1), (refusal.Variable, cover.Dimension));
        }
    }

    [Fact]
    public void Factors_that_pass_the_identity_only_together_are_refused()
    {
        using var cover = new QuantumHypergraphCover(2);
        cover.AddFactorEntries([[0.8], [0.6, 0.6]]);
        Assert.Contains("Edge 1", Assert.Throws<CoveringInputException>(() => cover.AddFactorEntries([[0.6], [0.4, 0.4]])).Message);
        Assert.Contains("isComplex", Assert.Throws<CoveringInputException>(() => cover.AddFactorEntries([[I], [I]])).Message);

        // Edge 0 reaches exactly 1, which it could not if the refused entry had stayed.
        Assert.Equal(StepStatus.Covered, cover.AddFactorEntries([[0.6], [0.4, -0.4, 0.5]]).Status);
    }

    [Fact]
    public void A_classical_hypergraph_is_covered_by_its_diagonal_edges()
    {
        using var cover = new QuantumHypergraphCover(3, options: new() { Integer = true });
        cover.AddRows([[1], [], Array.Empty<double>()]);
        cover.AddRows([[0, 1], [0, 1], Array.Empty<double>()]);
        cover.AddRows([[], Array.Empty<double>(), [0, 0, 1]]);
        Assert.Equal([1, 0, 1], cover.Solution.ToArray());
    }
}
