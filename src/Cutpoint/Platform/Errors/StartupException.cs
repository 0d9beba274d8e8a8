namespace Cutpoint.Platform.Errors;

/// <summary>A reason not to start, worded for the operator. It is printed as one line, with no stack trace.</summary>
internal sealed class StartupException(string message, Exception? inner = null) : Exception(message, inner);
