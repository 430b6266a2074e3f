"""The engine. Each folder is a stage, and imports only from the stages before it."""
