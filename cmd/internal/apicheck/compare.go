package main

import (
	"go/types"
	"slices"

	"golang.org/x/exp/apidiff"
)

// incompatible lists the changes that break a user of the released packages.
//
// apidiff identifies a type of another package by its name alone. It would call a
// type that moved and left an alias behind incompatible, and would not compare its
// fields and methods. So each such type is first declared in its released place.
func incompatible(released, current []*types.Package) (changes []string) {
	currentAt := map[string]*types.Package{}
	for _, p := range current {
		currentAt[p.Path()] = p
	}
	var all []declaration
	for _, old := range released {
		all = append(all, declarations(old, currentAt[old.Path()])...)
	}
	for _, old := range released {
		now := currentAt[old.Path()]
		if now == nil {
			changes = append(changes, old.Path()+": removed")
			continue
		}
		// A type can have released names in two packages. This package's name is applied last.
		others := slices.DeleteFunc(slices.Clone(all), func(d declaration) bool { return d.pkg.Path() == old.Path() })
		own := slices.DeleteFunc(slices.Clone(all), func(d declaration) bool { return d.pkg.Path() != old.Path() })
		for _, d := range append(others, own...) {
			*d.object = *types.NewTypeName(d.object.Pos(), d.pkg, d.name, d.object.Type())
		}
		for _, change := range apidiff.Changes(old, now).Changes {
			if !change.Compatible {
				changes = append(changes, old.Path()+": "+change.Message)
			}
		}
	}
	return changes
}

// declaration says under which package and name users know a defined type.
type declaration struct {
	object *types.TypeName
	pkg    *types.Package
	name   string
}

// declarations covers the types that a released package defined or took from an
// internal package, both as they were and as they are now.
func declarations(old, now *types.Package) (found []declaration) {
	if now == nil {
		return nil
	}
	for _, name := range old.Scope().Names() {
		was, is := definedType(old, name), definedType(now, name)
		if was != nil && is != nil && (was == old.Scope().Lookup(name) || isInternal(was.Pkg().Path())) {
			found = append(found, declaration{was, old, name}, declaration{is, now, name})
		}
	}
	return found
}

// definedType follows an exported type name through its aliases. It returns nil
// for any other name, and for an alias of a built-in, unnamed or instantiated type.
func definedType(p *types.Package, name string) *types.TypeName {
	if object, ok := p.Scope().Lookup(name).(*types.TypeName); ok && object.Exported() {
		if named, ok := types.Unalias(object.Type()).(*types.Named); ok && named.Obj().Pkg() != nil && named.Origin() == named {
			return named.Obj()
		}
	}
	return nil
}
