"""From a sentence to its words: compiling grammars, and reading with the user's over the language's."""
