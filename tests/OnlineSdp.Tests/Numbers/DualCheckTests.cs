using OnlineSdp.Duals;
using OnlineSdp.LinearAlgebra;
using OnlineSdp.Matrices;
using OnlineSdp.Tests.Cases;
using OnlineSdp.Tests.Oracle;

namespace OnlineSdp.Tests.Numbers;

/// <summary>The solver's own duals pass the check, so these give it some that do not.</summary>
public sealed class DualCheckTests
{
    private const double None = double.PositiveInfinity;

    public static TheoryData<MatrixForm> Forms => [.. Enum.GetValues<MatrixForm>()];

    /// <summary>Y = (1, 2)(1, 2)ᵀ puts a load of 9 on the first variable, and is worth 100.</summary>
    [Theory]
    [InlineData(9, None, 100)]
    [InlineData(4.5, None, 50)]
    [InlineData(4.5, 2, 91)]
    [InlineData(4.5, 1000, 50)]
    [InlineData(0, 2, 82)]
    [InlineData(0, 1000, 0)]
    [InlineData(0, None, 0)]
    public void A_broken_constraint_is_met_in_the_way_that_gives_up_least(double cost, double upper, double value)
    {
        foreach (MatrixForm form in Enum.GetValues<MatrixForm>())
        {
            using var workspace = new Workspace(Backends.Create(Backend.Managed, 1));
            var stream = new Case(2, [new(new Piece([[1, 1]], form), cost, upper), new(new Piece([[1, -1]], form))], []);
            Model model = stream.FirstModel() with { Target = ExactMatrix.OfFactors(2, [[2, 4]]) };
            DualCertificate dual = DualCheck.Confirm(stream.Problem(), new DualCertificate(new Piece([[1, 2]]).Given(2), [0, 0], 100), workspace);
            model.Check(dual, model.Cover([1, 1]));
            Assert.Equal(value, dual.Value, 1e-12);
        }
    }

    [Theory, MemberData(nameof(Forms))]
    public void A_load_is_right_where_its_terms_cancel(MatrixForm data)
    {
        using var workspace = new Workspace(Backends.Create(Backend.Managed, 1));
        double[] a = [Math.PI, Math.E, 1 / 3.0], g = [Math.E, -Math.PI, 1e-7];
        (Piece matrix, Piece y) = (new([a], data), new([g]));
        double load = matrix.Exact(3).Inner(y.Exact(3));
        Assert.Equal(load, DualCheck.Scores(new Case(3, [new(matrix)], []).Problem(), [y.Given(3)], workspace, out _)[0], 1e-12 * Math.Abs(load));
    }
}
