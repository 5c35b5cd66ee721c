package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"sheaf/internal/dev/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"sheaf": onTestDatabase}) }

// onTestDatabase is the program, on PostgreSQL if the tests are to run on that.
func onTestDatabase() {
	data := cmp.Or(os.Getenv("SHEAF_DATA"), "sheaf-data")
	if i := slices.Index(os.Args[:len(os.Args)-1], "--data"); i > 0 {
		data = os.Args[i+1]
	}
	address, err := testenv.DatabaseFor(context.Background(), data)
	if address != "" {
		err = errors.Join(err, os.Setenv("SHEAF_DATABASE", address))
	}
	if err != nil {
		panic(err)
	}
	main()
}

// TestCommands runs testdata/*.txtar, each of which reads like a page of the manual.
func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("SAMPLES", testenv.Sample(""))
			env.Setenv(testenv.DatabaseVariable, os.Getenv(testenv.DatabaseVariable))
			env.Setenv("GORACE", os.Getenv("GORACE"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"await": await, "get": get, "source": source},
	})
}

// await FILE PATTERN NAME waits until a file matches, and sets NAME to the pattern's group.
func await(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[1])
	for range 3000 {
		content, _ := os.ReadFile(ts.MkAbs(args[0]))
		if match := pattern.FindSubmatch(content); match != nil {
			ts.Setenv(args[2], string(match[1]))
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	ts.Fatalf("%s never matched %s", args[0], args[1])
}

// source NAME FILE starts a server that answers every request with what the file then holds, and sets NAME to its address.
func source(ts *testscript.TestScript, _ bool, args []string) {
	path := ts.MkAbs(args[1])
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		content, _ := os.ReadFile(path)
		_, _ = w.Write(content)
	}))
	ts.Defer(server.Close)
	ts.Setenv(args[0], server.URL)
}

// get URL prints the response's status and body.
func get(ts *testscript.TestScript, _ bool, args []string) {
	response, err := http.Get(args[0])
	ts.Check(err)
	defer response.Body.Close()
	_, err = io.WriteString(ts.Stdout(), response.Status+"\n")
	ts.Check(err)
	_, err = io.Copy(ts.Stdout(), response.Body)
	ts.Check(err)
}
