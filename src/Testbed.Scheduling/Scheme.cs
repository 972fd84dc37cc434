namespace Testbed.Scheduling;

/// <summary>What a schedule aims at, and how it is found. Every scheme keeps all limits and is scored on the full draw.</summary>
public enum Scheme
{
    /// <summary>The highest energy efficiency, by the fastest exact method that fits the problem.</summary>
    Optimal,

    /// <summary>The same optimum by Algorithm 1 of Wu, Tao and Chen, wherever a user's links are independent.</summary>
    DivideAndConquer,

    /// <summary>The same optimum by Dinkelbach's method.</summary>
    Dinkelbach,

    /// <summary>The highest efficiency with the access point's draw left out.</summary>
    TxOnly,

    /// <summary>The highest efficiency with the users' draw left out.</summary>
    RxOnly,

    /// <summary>The highest rate.</summary>
    Throughput,
}
