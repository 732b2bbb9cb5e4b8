namespace Microgrids.Actors.Cluster;

/// <summary>A node cannot be started as it was asked to. The message says why.</summary>
public sealed class ClusterException(string message) : Exception(message);
