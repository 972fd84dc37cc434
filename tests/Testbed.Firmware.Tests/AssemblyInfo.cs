[assembly: Category("Firmware")]

// The harness runs in real time, and mostly waits.
[assembly: Parallelizable(ParallelScope.All)]
[assembly: LevelOfParallelism(4)]
