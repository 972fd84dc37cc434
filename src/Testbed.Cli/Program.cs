using Testbed.Cli.Shell;

return Application.Run(args);
