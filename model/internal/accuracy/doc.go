// Package accuracy holds only tests. They set the three radio models against
// ns-3 and against each other, and write the tables of docs/theory/validation.md:
//
//	go test ./model/internal/accuracy -update          # the tables
//	go test ./model/internal/accuracy -update -survey  # the random cases too; takes minutes
package accuracy
