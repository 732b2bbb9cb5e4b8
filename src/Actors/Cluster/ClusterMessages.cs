using Microgrids.Actors.Protocol;
using Microgrids.Domain;

namespace Microgrids.Actors.Cluster;

/// <summary>A worker's question before it joins, and the run's answer. Every version must be able to read it.</summary>
[Variant(30)]
public sealed record Hello(string Version) : Message;

/// <summary>A microgrid's answer with the time that it took, so that a worker's time is known even if it dies.</summary>
[Variant(31)]
public sealed record TimedAnswer(double Seconds, Message Answer) : Message;

/// <summary>To a microgrid: its run is over. To a worker: the process that it joined is ending.</summary>
[Variant(32)]
public sealed record Dismiss : Message;
