using CsCheck;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Solvers;

public sealed class NormalEquationsTests
{
    // Up to twelve tiles a side, with long columns, and with more rows than columns, so that some rows repeat the others.
    [Fact]
    public void A_solution_gives_its_right_hand_side_back() => Gen.Select(Gen.Int[1, 90], Gen.Int[1, 150], Gen.Bool, Gen.Int).Sample(
        (rows, columns, isOrdered, seed) =>
        {
            var random = new Random(seed);
            var programme = new Programme();
            for (var i = 0; i < rows; i++)
                programme.Equal(0);
            for (var j = 0; j < columns; j++)
            {
                programme.Variable(0, 1);
                var entries = random.Next(6) == 0 ? random.Next(30) : random.Next(4);
                foreach (var row in Enumerable.Range(0, entries).Select(_ => random.Next(rows)).Distinct())
                    programme.Add(row, j, random.Next(2) == 0 ? 1 : -1);
            }

            var sparsity = KnownPatterns.Of(programme, isOrdered);
            double[] theta = [.. Enumerable.Range(0, columns).Select(_ => Math.ScaleB(1, random.Next(-3, 4)))];
            double[] Times(double[] y)
            {
                double[] pull = new double[columns], product = new double[y.Length];
                foreach (var (row, j, coefficient) in programme.Entries)
                    pull[j] += theta[j] * coefficient * y[sparsity.PlaceOfRow[row]];
                foreach (var (row, j, coefficient) in programme.Entries)
                    product[sparsity.PlaceOfRow[row]] += coefficient * pull[j];
                return product;
            }

            var wanted = Times([.. Enumerable.Range(0, rows + Tile.Width).Select(_ => random.NextDouble())]);
            double[] solved = [.. wanted];
            var equations = new NormalEquations();
            equations.Load(sparsity, programme);
            equations.Factorise(theta);
            equations.SolveInPlace(solved);
            Assert.Equal(wanted, Times(solved), (one, other) => Math.Abs(one - other) < 1e-6);
        },
        seed: "0000000000001", iter: 400, threads: 1);
}
