"""Sessions of many commands: at the prompt, or from a script."""
