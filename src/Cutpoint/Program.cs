using Cutpoint.Commands;

return await CommandLine.RunAsync(args);
