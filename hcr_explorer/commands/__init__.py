"""One module for each subcommand, with NAME, HELP, `add_arguments` and `execute`.

Heavy imports belong inside `execute`, so that each command loads only what it uses.
"""
