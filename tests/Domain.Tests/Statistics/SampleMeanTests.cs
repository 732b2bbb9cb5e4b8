using Microgrids.Domain.Statistics;

namespace Microgrids.Domain.Tests.Statistics;

public sealed class SampleMeanTests
{
    // The critical values are those of any table of Student's t.
    [Theory]
    [InlineData(2, 12.706)]
    [InlineData(3, 4.303)]
    [InlineData(4, 3.182)]
    [InlineData(5, 2.776)]
    [InlineData(10, 2.262)]
    [InlineData(31, 2.042)]
    [InlineData(1001, 1.962)]
    public void The_margin_is_the_standard_error_times_Students_t(int count, double criticalT)
    {
        // One sample of n among zeros has the mean 1 and the standard error 1.
        var mean = SampleMean.Of([count, .. new double[count - 1]]);
        Assert.Equal(1, mean.Mean, 1e-12);
        Assert.Equal(criticalT, mean.Margin, 1e-3);
    }

    [Fact]
    public void One_sample_has_no_interval_and_none_has_no_mean()
    {
        Assert.Equal(new SampleMean(1, 7, double.NaN), SampleMean.Of([7]));
        Assert.Equal(new SampleMean(0, double.NaN, double.NaN), SampleMean.Of([]));
    }
}
