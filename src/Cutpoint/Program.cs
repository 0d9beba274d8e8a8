using Cutpoint.Hosts.Commands;

return await CommandLine.RunAsync(args);
