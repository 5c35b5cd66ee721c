package web_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// mirror is a harvester that asks for a page at a time, from the date of its previous harvest's first page.
type mirror struct {
	repo          *testrepo.Repo
	from, started time.Time
	token         string
	has           map[string]string
}

func (m *mirror) fetchPage() (ended bool) {
	query := "metadataPrefix=didl&from=" + dates.Format(m.from)
	if m.token != "" {
		query = "resumptionToken=" + m.token
	}
	records, response := m.repo.Page(query)
	if m.token == "" {
		m.started = response.Date
	}
	for _, record := range records {
		if delete(m.has, record.Identifier); !record.Deleted {
			m.has[record.Identifier] = find(`ref="https://example.org/(\d+)"`, string(record.Metadata.AppendXML(nil)))
		}
	}
	if m.token = response.Token; m.token == "" {
		m.from = m.started
	}
	return m.token == ""
}

func TestAnIncrementalHarvesterEndsWithExactlyTheStoresContent(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 0))
			repo := testrepo.New(t, "page-size", "2")
			writer := repo.OpenAhead(time.Duration(int(seed%3)-1) * time.Minute)
			harvester := &mirror{repo: repo, from: time.Unix(0, 0), has: map[string]string{}}
			want := map[string]string{}
			for step := range 120 {
				repo.Advance(time.Duration(random.IntN(7)-2) * time.Second) // now and then the clock steps back
				if random.IntN(2) == 0 {
					harvester.fetchPage()
					continue
				}
				require.NoError(t, writer.Update(t.Context(), func(tx *store.Tx) error {
					key := fmt.Sprint(random.IntN(40))
					r, err := tx.ByKey("", key)
					require.NoError(t, err)
					if r == nil {
						r = &store.Record{Key: key, UUID: store.NewUUID()}
					}
					id := tx.Info().OAIIdentifier(r.UUID)
					r.State, r.Work, want[id] = store.Live, didl.Work{StartPage: fmt.Sprint("https://example.org/", step)}, fmt.Sprint(step)
					if random.IntN(4) == 0 {
						r.State = store.Deleted
						delete(want, id)
					}
					err = tx.Save(r, store.Change{})
					if random.IntN(12) == 0 { // a slow commit: time passes, and a whole harvest with it
						repo.Advance(2 * time.Second)
						for !harvester.fetchPage() {
							continue
						}
					}
					return err
				}))
			}
			for range 2 { // the list that is under way, and one more
				for !harvester.fetchPage() {
					continue
				}
			}
			require.NotEmpty(t, want)
			require.Equal(t, want, harvester.has)
		})
	}
}
