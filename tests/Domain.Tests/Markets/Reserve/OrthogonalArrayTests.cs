using Microgrids.Domain.Markets.Reserve;

namespace Microgrids.Domain.Tests.Markets.Reserve;

public sealed class OrthogonalArrayTests
{
    [Fact]
    public void Four_microgrids_get_the_paper_s_table_I()
    {
        var outcomes = OutcomeSet.Of(4, true, 0.5);
        Assert.Equal([0, 1, 1, 1, 1, -1, -1, -1, -1], outcomes.OperatorLevels());
        Assert.Equal([0, 1, 1, -1, -1, 1, 1, -1, -1], outcomes.LevelsOf(0));
        Assert.Equal([0, 1, 1, -1, -1, -1, -1, 1, 1], outcomes.LevelsOf(1));
        Assert.Equal([0, 1, -1, 1, -1, 1, -1, 1, -1], outcomes.LevelsOf(2));
        Assert.Equal([0, 1, -1, 1, -1, -1, 1, -1, 1], outcomes.LevelsOf(3));
        Assert.Equal([0.5, .. Enumerable.Repeat(0.0625, 8)], Enumerable.Range(0, 9).Select(outcomes.Probability));
    }

    [Fact]
    public void The_array_is_the_smallest_that_has_enough_columns()
    {
        foreach (var factors in Enumerable.Range(2, 46))
            Assert.Equal(((factors / 4) + 1) * 4, OrthogonalArray.RowsFor(factors));
    }

    [Fact]
    public void Every_two_factors_meet_in_each_combination_equally_often()
    {
        foreach (var rows in Enumerable.Range(2, 60).Select(OrthogonalArray.RowsFor).Distinct())
        {
            int[][] columns = [.. Enumerable.Range(0, rows - 1).Select(factor => OrthogonalArray.Column(rows, factor))];
            foreach (var (first, second) in columns.SelectMany((first, i) => columns[..i].Select(second => (first, second))))
                Assert.Equal(Enumerable.Repeat(rows / 4, 4), first.Zip(second).CountBy(pair => pair).Select(count => count.Value));
        }
    }
}
