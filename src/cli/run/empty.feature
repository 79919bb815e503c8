# Cucumber calls a plugin only once it has read a file. The scenarios come from plugin.ts.
