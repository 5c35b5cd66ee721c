package harvest_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"sheaf/harvest"
	"sheaf/store"
)

func ExampleIngest() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	st, err := store.Open(ctx, dir, store.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = st.Close() }()

	opts := harvest.Options{Sets: []string{"theses"}, Report: func(r harvest.Result) { fmt.Println(r.Status, r.ID, r.Files) }}
	for range 2 {
		if err := harvest.Ingest(ctx, st, []string{"../testdata/samples/thesis"}, opts); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// added urn:nbn:nl:ui:99-sample-thesis 3
	// unchanged urn:nbn:nl:ui:99-sample-thesis 3
}
