package didl_test

import (
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"sheaf/didl"
)

const song = `<DIDL xmlns="urn:mpeg:mpeg21:2002:02-DIDL-NS"><Item>
  <Choice minSelections="1" maxSelections="1"><Selection select_id="small"/><Selection select_id="lossless"/></Choice>
  <Component><Condition require="small"/><Resource mimeType="audio/mpeg" ref="song.mp3"/></Component>
  <Component><Condition require="lossless"/><Resource mimeType="audio/flac" ref="song.flac"/></Component>
</Item></DIDL>`

func ExampleDocument_Configure() {
	doc, err := didl.Parse(strings.NewReader(song))
	if err != nil {
		log.Fatal(err)
	}
	configured, err := doc.Configure(map[string]bool{"lossless": true})
	if err != nil {
		log.Fatal(err)
	}
	for _, resource := range didl.All[didl.Resource](configured) {
		fmt.Println(resource.Ref())
	}
	// Output: song.flac
}

func ExampleDocument_Validate() {
	doc, err := didl.Parse(strings.NewReader(strings.Replace(song, `require="small"`, `require="tiny"`, 1)))
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range doc.Validate(didl.ProfileDIDL) {
		fmt.Println(f.Line, f.Code, f.Clause)
	}
	// Output: 3 condition-unknown-selection 7.2.15
}

func ExampleDocument_Works() {
	doc, err := didl.Parse(strings.NewReader(song))
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range doc.Works(time.Now())[0].Work.Files {
		fmt.Println(file.Path, "is", file.Description)
	}
	// Output:
	// song.mp3 is small
	// song.flac is lossless
}

func ExampleAdd() {
	doc := didl.New()
	item := didl.Add[didl.Item](doc)
	resource := didl.Add[didl.Resource](didl.Add[didl.Component](item))
	resource.SetAttr("mimeType", "image/png")
	resource.SetAttr("ref", "map.png")
	title := didl.Add[didl.Statement](didl.Add[didl.Descriptor](item)) // goes before the Component
	title.SetAttr("mimeType", "text/plain")
	title.Element().SetText("A map")
	if _, err := doc.WriteTo(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <DIDL xmlns="urn:mpeg:mpeg21:2002:02-DIDL-NS"><Item><Descriptor><Statement mimeType="text/plain">A map</Statement></Descriptor><Component><Resource mimeType="image/png" ref="map.png"/></Component></Item></DIDL>
}
