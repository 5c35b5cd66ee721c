package store_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"sheaf/didl"
	"sheaf/store"
)

// A reader that asks for everything since a time that Now gave it misses nothing.
func Example() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	st, err := store.Open(ctx, dir, store.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = st.Close() }()

	since, _ := st.Now(ctx)
	err = st.Update(ctx, func(tx *store.Tx) error {
		work := didl.Work{Identifier: "urn:nbn:nl:ui:99-1"}
		return tx.Save(&store.Record{Key: work.Identifier, Work: work, Sets: []string{"theses:law"}}, store.Change{Event: "ingest"})
	})
	if err != nil {
		log.Fatal(err)
	}
	for r, err := range st.All(ctx, store.Query{Set: "theses", From: since}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(r.Work.Identifier, "version", r.Version)
	}
	// Output: urn:nbn:nl:ui:99-1 version 1
}
