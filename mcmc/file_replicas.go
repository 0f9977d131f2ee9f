package mcmc

import (
	"encoding"
	"encoding/gob"
	"fmt"
	"reflect"

	"modehop/mcmc/internal/saved"
)

func (p *modelFamily[S]) encode(replicas []replica) ([]byte, error) {
	if field := hiddenField(reflect.TypeFor[S](), map[reflect.Type]bool{}); field != "" {
		return nil, fmt.Errorf("mcmc: the state cannot be saved whole because of %s: "+
			"export the field, or give the state MarshalBinary and UnmarshalBinary", field)
	}
	list := make([]saved.Replica[S], len(replicas))
	for i, w := range replicas {
		c := w.(*Chain[S])
		source, _ := c.source.MarshalBinary() // cannot fail
		list[i] = saved.Replica[S]{State: c.State, Energy: c.Energy, LogPrior: c.LogPrior, Source: source,
			Counts: saved.Counts{Evaluations: c.Evaluations, Moves: saved.Rate(c.Moves)}}
	}
	return saved.Encode(list)
}

func (p *modelFamily[S]) decode(data []byte) ([]replica, error) {
	var list []saved.Replica[S]
	if err := saved.Decode(data, &list); err != nil {
		return nil, err
	}
	replicas := make([]replica, len(list))
	for i, s := range list {
		c := p.newChain(0, 0)
		c.State, c.Energy, c.LogPrior, c.counts = s.State, s.Energy, s.LogPrior, counts{s.Counts.Evaluations, Rate(s.Counts.Moves)}
		if err := c.source.UnmarshalBinary(s.Source); err != nil {
			return nil, err
		}
		replicas[i] = c
	}
	return replicas, nil
}

// hiddenField names a field of t that gob would drop without a word, if any.
func hiddenField(t reflect.Type, seen map[reflect.Type]bool) string {
	pointer := reflect.PointerTo(t)
	if seen[t] || pointer.Implements(reflect.TypeFor[encoding.BinaryMarshaler]()) ||
		pointer.Implements(reflect.TypeFor[gob.GobEncoder]()) {
		return ""
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return hiddenField(t.Elem(), seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if kind := field.Type.Kind(); !field.IsExported() || kind == reflect.Func || kind == reflect.Chan {
				return fmt.Sprintf("%v.%s", t, field.Name)
			}
			if hidden := hiddenField(field.Type, seen); hidden != "" {
				return hidden
			}
		}
	}
	return ""
}
