using Microgrids.Host.Tests;
using Microgrids.Host.Tests.Cluster;
using Xunit.Sdk;
using Xunit.v3;

// Many tests wait for a timer or another process, so more of them run at a time than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
[assembly: TestCollectionOrderer(typeof(ClusterTestsFirst))]

namespace Microgrids.Host.Tests;

/// <summary>The cluster's tests wait for failures to be detected. Started first, they do so while the others compute.</summary>
public sealed class ClusterTestsFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderByDescending(tests => tests.TestCollectionDisplayName.Contains(typeof(Site).Namespace!))];
}
