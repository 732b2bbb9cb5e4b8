return await Microgrids.Host.Cli.RunAsync(args);
