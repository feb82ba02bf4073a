package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

// manual returns the text of each Markdown page, by its path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	top, _ := filepath.Glob("../../*.md")
	docs, _ := filepath.Glob("../../docs/*.md")
	theory, _ := filepath.Glob("../../docs/theory/*.md")
	pages := map[string]string{}
	for _, path := range slices.Concat(top, docs, theory) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	if len(docs) == 0 || len(theory) == 0 {
		t.Fatal("no docs were found")
	}
	return pages
}

// matches returns the first group of every match.
func matches(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestDocsLinkToWhatExists(t *testing.T) {
	pages, punctuation := manual(t), regexp.MustCompile(`[^\pL\d _-]`)
	for path, text := range pages {
		for _, link := range matches(`\]\(([^):\s]+)\)`, text) {
			file, anchor, _ := strings.Cut(link, "#")
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			isAnchor := func(heading string) bool { // by GitHub's rule
				return anchor == strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !slices.ContainsFunc(matches(`(?m)^#+ (.*)`, pages[target]), isAnchor) {
				t.Errorf("%s has a broken link to %s", path, link)
			}
		}
	}
}

func TestDocsNameSettingsThatExist(t *testing.T) {
	var tables, keys []string
	prefix := ""
	all := settings.Defaults()
	all.Control.ShareGiven = true // Otherwise the share is written as a comment.
	for _, name := range matches(`(?m)^(\[\w+|\w+)`, all.TOML()) {
		if table, ok := strings.CutPrefix(name, "["); ok {
			tables, prefix = append(tables, table), table+"."
		} else {
			keys = append(keys, prefix+name)
		}
	}
	fileTypes := []string{".csv", ".html", ".json", ".log", ".md", ".py", ".go"}
	for path, text := range manual(t) {
		for _, key := range matches("[`' ]((?:"+strings.Join(tables, "|")+`)\.[a-z]\w*)`, text) {
			if !slices.Contains(keys, key) && !slices.Contains(fileTypes, filepath.Ext(key)) {
				t.Errorf("%s names the setting %s, which does not exist", path, key)
			}
		}
	}
}

func TestDocsNameCommandsAndFlagsThatExist(t *testing.T) {
	help := map[string]string{}
	for path, text := range manual(t) {
		for _, line := range matches("(?m)(?:^ *|`)crosstalk ([a-z]+ [^`\n#]*--[^`\n#]*)", strings.ReplaceAll(text, "\\\n", "")) {
			command, _, _ := strings.Cut(line, " ")
			if help[command] == "" {
				p := start(t, t.TempDir(), "crosstalk", command, "--help")
				p.ends(t, 0, "")
				help[command] = p.stdout.String()
			}
			for _, flag := range matches(`[ \[](--[a-z-]+)`, line) {
				if !strings.Contains(help[command], " "+flag+" ") {
					t.Errorf("%s gives %s to crosstalk %s, which does not take it", path, flag, command)
				}
			}
		}
	}
}
