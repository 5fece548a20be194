"""The public calls and nothing else, a folder a topic: a frame in, a Result out."""
