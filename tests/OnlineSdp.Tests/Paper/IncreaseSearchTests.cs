using CsCheck;
using OnlineSdp.Policies;
using OnlineSdp.Tests.Cases;

namespace OnlineSdp.Tests.Paper;

public sealed class IncreaseSearchTests
{
    [Fact]
    public void The_step_search_agrees_with_a_fine_integration() => Property.Check(Terms(digits: 2), 40, drawn =>
    {
        (double[] weights, double[] rates, double gain) = drawn;
        double delta = new IncreaseSearch(1).Solve(weights, rates, gain);

        // The midpoint rule on dw/dδ = r w, until the sum has gained enough.
        (double goal, double step, double reached) = (weights.Sum() + gain, delta / 5000, 0);
        for (; weights.Sum() < goal && reached < 2 * delta; reached += step)
        {
            weights = [.. weights.Zip(rates, (weight, rate) => weight + (step * rate * (weight + (step / 2 * rate * weight))))];
        }

        Assert.Equal(delta, reached, 1.5 * step);
    });

    [Fact]
    public void The_step_search_reaches_its_goal_at_any_scale() => Property.Check(Terms(digits: 30), 500, drawn =>
    {
        (double[] weights, double[] rates, double gain) = drawn;
        var search = new IncreaseSearch(1);
        double delta = search.Solve(weights, rates, gain), goal = weights.Sum() + gain;
        Assert.Equal(goal, weights.Zip(rates, (weight, rate) => weight * Math.Exp(delta * rate)).Sum(), 1e-12 * goal);
        Assert.All(search.Factors.ToArray(), (factor, i) => Assert.Equal(Math.Exp(delta * rates[i]), factor, 1e-13 * factor));
    });

    [Fact]
    public void One_rate_has_a_closed_form_and_no_rate_never_arrives()
    {
        Assert.Equal(Math.Log(3) / 4, new IncreaseSearch(2).Solve([1, 2], [4, 4], gain: 6), 1e-15);
        Assert.Equal(double.PositiveInfinity, new IncreaseSearch(2).Solve([1, 0], [0, 4], gain: 6));
    }

    private static Gen<(double[] Weights, double[] Rates, double Gain)> Terms(int digits)
    {
        Gen<double> size = Gen.Int[-1000, 1000].Select(k => Math.Pow(10, digits * k / 1000.0));
        return Gen.Int[1, 8].SelectMany(count => Gen.Select(size.Array[count], size.Array[count], size));
    }
}
