// These tests mostly wait for real time to pass, and each has an air of its own.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]
