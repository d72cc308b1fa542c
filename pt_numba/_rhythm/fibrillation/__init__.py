"""Atrial fibrillation (AF): which beats lie in it, and its episodes. See `docs/fibrillation.md`."""
