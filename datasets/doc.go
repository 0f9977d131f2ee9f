// Package datasets holds the data of the course, and reads users' own tables.
//
// [Load] takes a file as people save it: CSV with any common separator, encoding
// and number format, aligned columns, or xlsx. It also takes what archives
// publish: VizieR, CDS, IPAC, ECSV, SExtractor, NIST and FITS tables. Any of them
// may be gzipped. It works out the layout, and where a file can be read in two
// ways it returns an error that names the field of [Options] which settles the
// matter.
package datasets
