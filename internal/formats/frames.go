package formats

import (
	"slices"
	"strings"

	"triager/internal/formats/tree"
)

// longestColumnName bounds the work on a name, which is repeated for each row.
const longestColumnName = 200

// rowsOfFrame returns the rows of a table that pandas wrote by columns, by index or split, or nil.
func rowsOfFrame(v *tree.Value) *tree.Value {
	if names, rows := v.Member("columns"), v.Member("data"); names.At(0).Is(tree.String) && rows.At(0).Is(tree.Array) {
		return namedRows(names, rows)
	}
	for member := range v.Children() {
		if !member.Is(tree.Object) {
			return nil
		}
	}
	if isIndexed(v) {
		var rows []tree.Value
		for row := range v.Children() {
			rows = append(rows, *row)
		}
		return tree.NewArray(rows...)
	}
	return transposed(v)
}

func isIndexed(v *tree.Value) bool {
	for member := range v.Children() {
		if member.Key() == "" || strings.Trim(member.Key(), "0123456789") != "" {
			return false
		}
	}
	return v.Len() > 0
}

func namedRows(names, rows *tree.Value) *tree.Value {
	for name := range names.Children() {
		if len(name.View()) > longestColumnName {
			return nil
		}
	}
	var records []tree.Value
	for row := range rows.Children() {
		if row.Len() != names.Len() {
			return nil
		}
		members := make([]tree.Value, row.Len())
		for i := range members {
			members[i] = tree.Named(names.At(i).View(), row.At(i))
		}
		records = append(records, *tree.NewObject(members...))
	}
	return tree.NewArray(records...)
}

func transposed(columns *tree.Value) *tree.Value {
	var rows [][]tree.Value
	var index []*tree.Value
	for column := range columns.Children() {
		if !isIndexed(column) || len(column.Key()) > longestColumnName {
			return nil
		}
		cells := slices.Collect(column.Children())
		if index == nil {
			index, rows = cells, make([][]tree.Value, len(cells))
		}
		if !slices.EqualFunc(cells, index, func(a, b *tree.Value) bool { return a.Key() == b.Key() }) {
			return nil
		}
		for i, cell := range cells {
			rows[i] = append(rows[i], tree.Named(column.Key(), cell))
		}
	}
	if rows == nil {
		return nil
	}
	records := make([]tree.Value, len(rows))
	for i, row := range rows {
		records[i] = *tree.NewObject(row...)
	}
	return tree.NewArray(records...)
}
