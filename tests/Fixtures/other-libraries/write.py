"""Writes this folder's HDF5, MAT and NumPy files with h5py, pandas, NumPy and SciPy.

Each holds four samples on the nodes a, b and c, or the path a - b - c with the weights 2 and 3.
The Parquet files hold the same, and were written by Apache Arrow's C++ library, through ParquetSharp 25.
"""

import h5py
import numpy
import pandas
import scipy.io
import scipy.sparse

SIGNALS = numpy.array([[5.454, 2, 3], [4, -1, 6], [7, 8, 0.5], [1, 0, 2]])
PATH = numpy.array([[0.0, 2, 0], [2, 0, 3], [0, 3, 0]])
FEATURES = numpy.stack([SIGNALS + 1, SIGNALS], axis=2)

frame = pandas.DataFrame(SIGNALS, columns=list("abc"), index=pandas.date_range("2012-03-01", periods=4, freq="5min"))
frame.to_hdf("frame.h5", "df", mode="w")
frame.astype({"b": int}).iloc[::-1].to_hdf("frame-mixed-newest-first.h5", "speed", mode="w", complevel=5)
frame.set_axis([400001, 400017, 400030], axis=1).to_hdf("frame-numbered.h5", "df", mode="w")

with h5py.File("datasets.h5", "w") as file:
    file.create_dataset("group/X", data=SIGNALS, chunks=(2, 2), compression="gzip", shuffle=True)
    file.create_dataset("features", data=FEATURES.astype("<f8"))
    file.create_dataset("adj", data=PATH.astype("i2"))

# MATLAB's v7.3 layout: a header of 512 bytes, transposed arrays, and sparse matrices as groups.
with h5py.File("v73.mat", "w", userblock_size=512) as file:
    file.create_dataset("X", data=SIGNALS.T).attrs["MATLAB_class"] = numpy.bytes_("double")
    sparse = scipy.sparse.csc_matrix(PATH)
    group = file.create_group("W")
    group.attrs.update(MATLAB_class=numpy.bytes_("double"), MATLAB_sparse=numpy.uint64(3))
    group.update(data=sparse.data, ir=sparse.indices.astype("u8"), jc=sparse.indptr.astype("u8"))
with open("v73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")

scipy.io.savemat("features.mat", {"X": FEATURES})
numpy.save("features-fortran.npy", numpy.asfortranarray(FEATURES))
scipy.sparse.save_npz("coo.npz", scipy.sparse.coo_matrix(([1.5, 0.5, 2, 3, 3], ([0, 0, 1, 1, 2], [1, 1, 0, 2, 1]))))
