// Buying deflection gauges for a bridge as demands for accuracy arrive. docs/embedding.md explains the model.
using MathNet.Numerics.LinearAlgebra;
using OnlineSdp;

const int Modes = 4;
const double Span = 60;

// The deflection at a point, in terms of the amplitudes of the bending modes of a simply supported beam.
static Vector<double> Deflection(double metres) => Vector<double>.Build.Dense(Modes, k => Math.Sin((k + 1) * Math.PI * metres / Span));

(string Name, double Noise, double Price)[] models = [("basic", 1.0, 100), ("fine", 0.4, 450)];
var gauges = (from post in Enumerable.Range(1, 11)
              from model in models
              let metres = 5.0 * post
              let overWater = metres is > 20 and < 40
              let price = model.Price + (overWater ? 150 : 0)
              select (Name: $"{model.Name} at {metres} m", Row: Deflection(metres) / model.Noise, Price: price)).ToList();

var builder = new CoveringProblemBuilder(Modes);
foreach (var gauge in gauges)
{
    builder.AddRankOne(gauge.Row, cost: gauge.Price, upper: 2, name: gauge.Name);
}

CoveringProblem problem = builder.Build();
using var solver = new OnlineSolver(problem, new SolverOptions { Integer = true, Seed = 1 });

(double Metres, double Deviation)[] demands = [(30, 0.5), (15, 0.5), (45, 0.4), (30, 0.05), (22, 0.3), (52, 0.3)];
List<(double Metres, double Deviation)> promised = [];
foreach (var demand in demands)
{
    Console.WriteLine($"Deflection at {demand.Metres} m to within {demand.Deviation} mm:");
    StepResult step = solver.Require(Deflection(demand.Metres) / demand.Deviation);
    if (step.Status == StepStatus.Infeasible)
    {
        Console.WriteLine("  refused: every post full of gauges would not be enough");
        continue;
    }

    promised.Add(demand);
    foreach (int i in solver.Changed)
    {
        Console.WriteLine($"  now {solver.Solution[i]} x {problem.Name(i)}");
    }

    Console.WriteLine($"  spent {step.Cost:F0}; no plan costs less than {step.LowerBound:F0}");
}

// The check uses only the gauges bought: the covariance of least squares is the inverse of the information matrix.
Vector<double> bought = solver.Solution.ToMathNet();
Matrix<double> covariance = gauges.Select((gauge, i) => bought[i] * gauge.Row.OuterProduct(gauge.Row)).Aggregate((a, b) => a + b).Inverse();
bool kept = promised.Count > 0;
foreach (var (metres, deviation) in promised)
{
    double achieved = Math.Sqrt(Deflection(metres) * covariance * Deflection(metres));
    Console.WriteLine($"At {metres} m: asked for {deviation} mm, got {achieved:F2} mm");
    kept &= achieved <= deviation * (1 + 1e-9);
}

return kept ? 0 : 1;
