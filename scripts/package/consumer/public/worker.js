// An application's own worker, which lies beside the bundle. The library must never start it.
throw new Error("the application's worker was started");
