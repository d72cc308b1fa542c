"""The compiled stages. Arrays in, arrays out; `docs/architecture.md` shows how they connect."""
