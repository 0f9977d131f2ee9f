//go:build !modehop_cell

package datasets

// The notebook kernel builds with the tag modehop_cell, because it links a new
// program for every cell and excelize makes that half as slow again.
import _ "modehop/datasets/xlsx"
