"""The Roadworks app and command line."""
