package datasets_test

import (
	"fmt"
	"log"
	"strings"

	"modehop/datasets"
)

func ExampleLoad() {
	table, err := datasets.Load("data/faithful.csv")
	if err != nil {
		log.Fatal(err)
	}
	waiting, err := table.Column("Waiting")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Names(), table.Len(), waiting[:3])
	// Output: [eruptions waiting] 272 [79 54 74]
}

func ExampleTable_Columns() {
	const file = `Field trip, May

Site;Depth;Mass
north;1,5;1.200,5
east;NA;980
south;2,25;1.010
`
	table, err := datasets.Read(strings.NewReader(file), datasets.Options{Missing: datasets.DropMissing})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table)
	fmt.Println(table.Columns("depth", "mass"))
	fmt.Println(table.Text("site"))
	// Output:
	// input: 3 rows on lines 4 to 6, with columns "Site", "Depth", "Mass".
	// Format: text separated by ';'.
	// Names: line 3.
	// Passed over, above the table: line 1.
	// Missing values in "Depth": 1.
	// [[1.5 2.25] [1200.5 1010]] <nil>
	// [north east south] <nil>
}
