"""Results on disk: output folders, Zarr, resume and export."""
