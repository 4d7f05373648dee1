"""Does the work of `sweep design`: reads a request, and explains, draws and saves the antenna."""
