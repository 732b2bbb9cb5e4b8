using Microgrids.Host;

NativeLibraries.ExplainFailures();
return await Cli.RunAsync(args);
