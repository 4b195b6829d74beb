using System.Text;
using Formwork.Processes;
using Formwork.Sandbox;

// With `set-up`, fetches Python. With no argument, answers the frames of its parent:
//   "new"                                        drops all state, and gives the name of the second wall, or "none"
//   {"code", "files", "maxOutput", "maxMemory"}  runs code, and gives {"outcome", "output"}
switch (args)
{
    case ["set-up"]:
        try
        {
            await SetUp.RunAsync();
            return 0;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Console.Error.WriteLine(fault.Message);
            return 1;
        }

    case []:
        Pyodide? pyodide = null;
        Interpreter? interpreter = null;
        string? wall = null;
        ChildLoop.Run(
            (request, tellProgress) =>
            {
                if (!request.AsSpan().SequenceEqual("new"u8))
                {
                    return Encoding.UTF8.GetBytes(interpreter!.Run(Encoding.UTF8.GetString(request)));
                }

                pyodide ??= new Pyodide(Pyodide.Folder);
                if (wall is null)
                {
                    // Behind the wall no file can be opened, so everything that a turn needs is loaded before it.
                    Interpreter.Rehearse(pyodide);
                    tellProgress();
                    wall = SystemCallFilter.TryInstall() ? "seccomp" : "none";
                }

                interpreter?.Dispose();
                interpreter = Interpreter.Start(pyodide);
                return Encoding.UTF8.GetBytes(wall);
            }
        );
        return 0;

    default:
        Console.Error.WriteLine("Formwork starts this program by itself. Its one command is set-up.");
        return 2;
}
