"""The commands: flags and printing, with one file for each tool."""
