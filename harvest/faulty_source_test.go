package harvest_test

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/dev/testrepo"
)

// faultySource is a repository that keeps to the protocol, with pages of two, until a test gives it a fault.
type faultySource struct {
	*httptest.Server
	sync.Mutex
	repo    *testrepo.Repo // whose clock it goes by
	records map[string]*sourceRecord
	formats []string

	announces bool   // its completeListSize
	days      bool   // is its granularity
	skips     string // a record that its lists leave out
	lacksMODS string // a record that GetRecord does not give in that format
	fault     fault
	faultyAt  int // the page that has the fault
	session   int // tokens of an earlier one are forgotten
	asked     []url.Values
}

type sourceRecord struct {
	title     string
	datestamp time.Time
	deleted   bool
	sets      []string
}

type fault string

const (
	behaves         fault = ""
	crashes         fault = "answers 500"
	cutsOff         fault = "cuts a page off"
	forgetsToken    fault = "forgets its token"
	matchesNothing  fault = "says noRecordsMatch"
	repeatsToken    fault = "repeats a token"
	goesRound       fault = "goes round with fresh tokens"
	endsEarly       fault = "ends early"
	repeatsPage     fault = "sends a page in place of another"
	garblesRecord   fault = "garbles a record"
	garblesName     fault = "garbles an identifier"
	runsAhead       fault = "has its clock a week ahead"
	refusesDates    fault = "refuses from"
	givesNoDate     fault = "gives no responseDate"
	dropsFormat     fault = "cannot disseminate its richer format"
	emptiesFormat   fault = "has its richer format empty"
	countsTooMany   fault = "counts too many"
	sendsWebPage    fault = "sends a web page"
	listsNoFormats  fault = "cannot list its formats"
	failsAfterwards fault = "fails after its last record"
)

var faults = []fault{
	crashes, cutsOff, forgetsToken, matchesNothing, repeatsToken, goesRound, endsEarly, repeatsPage, garblesRecord, garblesName,
	runsAhead, refusesDates, givesNoDate, dropsFormat, emptiesFormat, countsTooMany, sendsWebPage, listsNoFormats, failsAfterwards,
}

func newFaultySource(t testing.TB, repo *testrepo.Repo, ids ...string) *faultySource {
	s := &faultySource{repo: repo, records: map[string]*sourceRecord{}, formats: []string{"oai_dc"}, announces: true}
	for _, id := range ids {
		s.records[id] = &sourceRecord{title: id, datestamp: repo.Now().AddDate(-1, 0, 0)}
	}
	s.Server = httptest.NewServer(s)
	t.Cleanup(s.Close)
	return s
}

func (s *faultySource) change(apply func()) {
	s.Lock()
	defer s.Unlock()
	s.asked = nil
	apply()
}

func (s *faultySource) have(f fault, page int) { s.change(func() { s.fault, s.faultyAt = f, page }) }

// wholeLists counts how often the whole list was asked for since the last change.
func (s *faultySource) wholeLists() (count int) {
	s.Lock()
	defer s.Unlock()
	for _, args := range s.asked {
		if args.Has("metadataPrefix") && !args.Has("from") {
			count++
		}
	}
	return count
}

func (s *faultySource) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.Lock()
	defer s.Unlock()
	args, body := r.URL.Query(), ""
	switch args.Get("verb") {
	case "Identify":
		body = "<Identify><granularity>YYYY-MM-DD" + map[bool]string{false: "Thh:mm:ssZ"}[s.days] + "</granularity></Identify>"
	case "ListMetadataFormats":
		for _, prefix := range s.formats {
			body += "<metadataFormat><metadataPrefix>" + prefix + "</metadataPrefix></metadataFormat>"
		}
		if body = "<ListMetadataFormats>" + body + "</ListMetadataFormats>"; s.fault == listsNoFormats {
			body = ""
		}
	case "GetRecord":
		if body = `<error code="idDoesNotExist"/>`; s.records[args.Get("identifier")] != nil {
			body = "<GetRecord>" + s.write(args.Get("identifier"), args.Get("metadataPrefix"), s.fault) + "</GetRecord>"
		}
		if s.fault == sendsWebPage {
			body = "<html>"
		} else if s.lacksMODS == args.Get("identifier") && args.Get("metadataPrefix") == "mods" {
			body = `<error code="idDoesNotExist"/>`
		}
	case "ListRecords":
		s.asked = append(s.asked, args)
		body = s.list(args)
	default:
		body = `<error code="noSetHierarchy"/>`
	}
	date := "<responseDate>" + dates.Format(s.repo.Now()) + "</responseDate>"
	switch s.fault {
	case runsAhead:
		date = "<responseDate>" + dates.Format(s.repo.Now().AddDate(0, 0, 7)) + "</responseDate>"
	case givesNoDate:
		date = ""
	}
	switch body {
	case "":
		w.WriteHeader(http.StatusInternalServerError)
	case "<html>":
		_, _ = io.WriteString(w, body)
	default:
		whole, _, isCut := strings.Cut("<OAI-PMH>"+date+body, "CUT")
		_, _ = io.WriteString(w, whole+map[bool]string{false: "</OAI-PMH>"}[isCut])
	}
}

func (s *faultySource) list(args url.Values) string {
	if token := args.Get("resumptionToken"); token != "" {
		if args, _ = url.ParseQuery(token); args.Get("session") != strconv.Itoa(s.session) {
			return `<error code="badResumptionToken"/>`
		}
	}
	page, _ := strconv.Atoi(args.Get("page"))
	prefix := args.Get("metadataPrefix")
	from, _ := dates.Parse(args.Get("from"))
	ids := slices.DeleteFunc(slices.Sorted(maps.Keys(s.records)), func(id string) bool {
		return id == s.skips || s.records[id].datestamp.Before(from) || args.Has("set") && !slices.Contains(s.records[id].sets, args.Get("set"))
	})
	switch {
	case s.fault == refusesDates && args.Has("from"):
		return `<error code="badArgument"/>`
	case s.fault == dropsFormat && prefix != "oai_dc" || !slices.Contains(s.formats, prefix):
		return `<error code="cannotDisseminateFormat"/>`
	case s.fault == emptiesFormat && prefix != "oai_dc" || len(ids) == 0:
		return `<error code="noRecordsMatch"/>`
	}
	now, shown, next, size := behaves, page, page+1, len(ids)
	if page == s.faultyAt || page > s.faultyAt && s.fault == goesRound {
		now = s.fault
	}
	isLast := 2*next >= len(ids)
	switch {
	case now == crashes, s.fault == failsAfterwards && 2*page >= len(ids):
		return ""
	case now == sendsWebPage:
		return "<html>"
	case now == forgetsToken && page > 0:
		return `<error code="badResumptionToken"/>`
	case now == matchesNothing:
		return `<error code="noRecordsMatch"/>`
	case now == repeatsToken:
		next, isLast = page, false
	case now == goesRound:
		shown, isLast = 0, false
	case s.fault == failsAfterwards:
		isLast = false
	case now == endsEarly && s.announces: // With no size, no harvester could tell.
		isLast = true
	case now == repeatsPage && s.announces:
		shown = 0
	case s.fault == countsTooMany:
		size += 3
	}
	body := "<ListRecords>"
	for _, id := range ids[min(2*shown, len(ids)):min(2*shown+2, len(ids))] {
		body += s.write(id, prefix, now)
	}
	if now == cutsOff {
		return body[:len(body)-20] + "CUT"
	}
	args = maps.Clone(args)
	args.Set("page", strconv.Itoa(next))
	args.Set("session", strconv.Itoa(s.session))
	announcement := map[bool]string{true: fmt.Sprintf(` completeListSize="%d"`, size)}[s.announces]
	token := map[bool]string{false: strings.ReplaceAll(args.Encode(), "&", "&amp;")}[isLast]
	return body + "<resumptionToken" + announcement + ">" + token + "</resumptionToken></ListRecords>"
}

func (s *faultySource) write(id, prefix string, now fault) string {
	r := s.records[id]
	datestamp := dates.Format(r.datestamp)
	if s.days {
		datestamp = r.datestamp.Format(time.DateOnly)
	}
	header := "<identifier>" + id + "</identifier><datestamp>" + datestamp + "</datestamp>"
	for _, set := range r.sets {
		header += "<setSpec>" + set + "</setSpec>"
	}
	switch now {
	case garblesRecord:
		header += "&garbled;"
	case garblesName:
		header = "&garbled;" + datestamp
	}
	switch {
	case r.deleted:
		return `<record><header status="deleted">` + header + "</header></record>"
	case prefix == "mods":
		return "<record><header>" + header + `</header><metadata><mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>` + r.title + "</title></titleInfo></mods></metadata></record>"
	}
	return "<record><header>" + header + "</header><metadata>" + dc(r.title) + "</metadata></record>"
}

// titles returns those of the source's live records, by identifier.
func (s *faultySource) titles() map[string]string {
	s.Lock()
	defer s.Unlock()
	titles := map[string]string{}
	for id, r := range s.records {
		if !r.deleted {
			titles[id] = r.title
		}
	}
	return titles
}
