"""What passes ask about a function or a module. Nothing here changes the IR."""
