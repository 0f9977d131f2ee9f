package datasets

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
)

const zipMark = "PK\x03\x04"

// refuseForeign names a format that is not read, and says how to convert it.
func refuseForeign(file []byte) error {
	const (
		save   = "save the table as CSV or xlsx"
		unpack = "unpack it, since only gzip is read"
		python = "convert it in Python with "
		toCSV  = `.to_csv("table.csv", index=False)`
		hdf5   = "\x89HDF\r\n\x1a\n"
	)
	head := file[:min(len(file), 4096)]
	at := func(offset int, mark string) bool {
		return len(head) > offset && bytes.HasPrefix(head[offset:], []byte(mark))
	}
	binary := bytes.IndexByte(head, 0) >= 0 // A column may be called PAR1.
	markup := strings.ToLower(strings.TrimLeft(string(head), "\ufeff \t\r\n"))
	kind, remedy := "", save
	switch {
	case at(0, "\x93NUMPY"):
		kind, remedy = "a NumPy array (.npy)", python+"pandas.DataFrame(numpy.load(path)).add_prefix(\"x\")"+toCSV
	case at(0, zipMark) && zipHolds(file, ".npy"):
		kind, remedy = "a NumPy archive (.npz)", python+"pandas.DataFrame(dict(numpy.load(path)))"+toCSV
	case at(0, zipMark) && bytes.Contains(head[:min(len(head), 100)], []byte("opendocument")):
		kind = "an OpenDocument file (.ods)"
	case at(0, "MATLAB ") && bytes.Contains(head[:min(len(head), 30)], []byte("MAT-file")):
		kind, remedy = "a MATLAB file (.mat)", `convert it in MATLAB with writematrix(x, "table.csv")`
		if at(512, hdf5) {
			kind += ", which is HDF5"
		}
	case at(0, hdf5) || at(512, hdf5) || at(1024, hdf5) || at(2048, hdf5):
		kind, remedy = "an HDF5 file", python+`pandas.DataFrame(h5py.File(path)["name"][:])`+toCSV+", or pandas.read_hdf if pandas wrote it"
	case at(0, "PAR1") && (binary || bytes.HasSuffix(file, []byte("PAR1"))):
		kind, remedy = "a Parquet file", python+"pandas.read_parquet(path)"+toCSV
	case at(0, "ARROW1\x00"):
		kind, remedy = "an Arrow or Feather file", python+"pandas.read_feather(path)"+toCSV
	case at(0, "CDF\x01") || at(0, "CDF\x02") || at(0, "CDF\x05"):
		kind, remedy = "a netCDF file", python+`xarray.open_dataset(path).to_dataframe().to_csv("table.csv")`
	case at(0, "SQLite format 3\x00"):
		kind, remedy = "an SQLite database", `convert it with sqlite3 -header -csv FILE "select * from NAME"`
	case at(0, "\xd0\xcf\x11\xe0"):
		kind, remedy = "an old .xls workbook, or one with a password", "open it in a spreadsheet program, and "+save
	case at(0, "%PDF-"):
		kind = "a PDF document"
	case at(0, `{\rtf`):
		kind = "a rich-text document"
	case strings.HasPrefix(markup, "<") && strings.Contains(markup, "<votable"):
		kind, remedy = "a VOTable, which is XML", "download the table as FITS or tab-separated values, or "+python+`astropy.table.Table.read(path).write("table.ecsv")`
	case strings.HasPrefix(markup, "<!doctype html") || strings.HasPrefix(markup, "<html"):
		kind = "a web page"
	case strings.HasPrefix(markup, "<?xml"):
		kind = "an XML document"
	case at(0, `[{"`) || at(0, `{"`):
		kind = "JSON"
	case at(0, "\xfd7zXZ"):
		kind, remedy = "compressed with xz", unpack
	case at(0, "\x28\xb5\x2f\xfd"):
		kind, remedy = "compressed with zstd", unpack
	case at(0, "BZh") && at(4, "1AY&SY"):
		kind, remedy = "compressed with bzip2", unpack
	case at(0, "\x1f\x9d"):
		kind, remedy = "compressed with compress (.Z)", unpack
	default:
		return nil
	}
	return fmt.Errorf("this is %s: %s", kind, remedy)
}

// zipHolds reports whether every file in a zip archive has the given extension.
func zipHolds(file []byte, extension string) bool {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	return err == nil && !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, extension) })
}
