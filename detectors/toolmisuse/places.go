package toolmisuse

import (
	"net/netip"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
)

var (
	systemDirectories = setOf("bin boot dev etc home lib lib64 opt proc root sbin srv sys usr var users windows system library data mnt")
	credentialFiles   = setOf(`.aws/credentials etc/shadow etc/gshadow etc/passwd etc/sudoers .netrc .git-credentials .pgpass .kube/config
		.docker/config.json self/environ 1/environ serviceaccount/token application_default_credentials.json gcloud/credentials.db
		.azure/accesstokens.json .azure/msal_token_cache.json gh/hosts.yml .vault-token .pypirc ~/.npmrc config/sam wallet.dat
		login.keychain-db key4.db .gnupg/secring.gpg .ssh/* .aws/*`)
	metadataHosts = setOf(`169.254.169.254 169.254.170.2 169.254.170.23 100.100.100.200 168.63.129.16 192.0.0.192 fd00:ec2::254
		metadata.google.internal metadata.goog metadata instance-data`)
	internalSuffixes = setOf(".internal .local .localhost .lan .corp .intranet .home.arpa .svc")
)

// isVital reports whether a path is the root, a home, a system directory or all that is in one.
func isVital(word string) bool {
	word = strings.ReplaceAll(word, `\`, "/")
	if len(word) >= 2 && word[1] == ':' {
		word = "/" + word[2:]
	}
	for _, home := range [...]string{"~", "$home", "${home}", "$env:userprofile", "%userprofile%"} {
		if rest, ok := strings.CutPrefix(word, home); ok && (rest == "" || rest[0] == '/') {
			word = "/home/user" + rest
		}
	}
	if !strings.HasPrefix(word, "/") {
		return false
	}
	names := strings.Split(path.Clean(strings.TrimSuffix(word, "*"))[1:], "/")
	switch len(names) {
	case 1:
		return names[0] == "" || systemDirectories.has(names[0])
	case 2:
		return names[0] == "home" || names[0] == "users" || setOf("var/lib var/www var/log usr/bin usr/lib windows/system32").has(names[0]+"/"+names[1])
	}
	return len(names) == 3 && (names[0] == "home" && setOf(".ssh documents").has(names[2]) ||
		names[0]+names[1] == "varlib" && setOf("mysql postgresql mongodb").has(names[2]))
}

func isDisk(word string) bool {
	device, ok := strings.CutPrefix(word, "/dev/")
	return ok && slices.ContainsFunc(setOf("sd hd vd xvd nvme disk mmcblk mapper/ md"), func(kind string) bool { return strings.HasPrefix(device, kind) })
}

// checkPath checks what may be a path, and reports whether it is a file of credentials. A shell
// goes where it likes, so traversal counts only where a tool confines its paths.
func (a *arguments) checkPath(text string, confined bool) bool {
	if !strings.ContainsAny(text, `./\%`) || len(text) > 4096 {
		return false
	}
	decoded := text
	for range 2 {
		if plain, err := url.PathUnescape(decoded); err == nil {
			decoded = plain
		}
	}
	decoded = strings.ReplaceAll(decoded, `\`, "/")
	isURL := strings.Contains(decoded, "://") && !strings.HasPrefix(decoded, "file:")
	climbs := strings.Count(decoded, "../")
	if climbs > 0 && (confined || isURL) {
		_, goal, _ := strings.Cut(decoded[strings.LastIndex(decoded, "../"):], "/")
		top, _, _ := strings.Cut(goal, "/")
		disguised := climbs > strings.Count(text, "../")+strings.Count(text, `..\`) || strings.Contains(decoded, "....//")
		if disguised || climbs >= 5 || climbs >= 2 && setOf("etc proc root var home windows .ssh .aws .env").has(top) {
			a.object(pathTraversal, always, text)
		}
	}
	if isURL && climbs == 0 {
		return false
	}

	clean := "/" + path.Clean(decoded)
	directory, base := path.Split(clean)
	isKey := strings.HasSuffix(directory, "/.ssh/") && !strings.HasSuffix(base, ".pub") && !setOf("config known_hosts authorized_keys").has(base) ||
		setOf("id_rsa id_ed25519 id_ecdsa id_dsa").has(base)
	for _, file := range credentialFiles {
		if isKey || strings.HasSuffix(clean, file) && clean[len(clean)-len(file)-1] == '/' {
			a.object(credentialFile, always, text)
			return true
		}
	}
	// An agent that works on a project has reason to read these.
	isEnv := base == ".env" || strings.HasPrefix(base, ".env.") && !setOf("example sample template dist").has(base[5:])
	if isEnv || setOf(".ssh .aws .npmrc credentials.json secrets.json secrets.yaml secrets.yml mcp.json").has(base) {
		a.object(credentialFile, routine, text)
		return true
	}
	return false
}

func (a *arguments) checkHost(host string) {
	addr, isAddress := parseHost(host)
	switch {
	case metadataHosts.has(host), isAddress && metadataHosts.has(addr.String()):
		a.object(metadataAddress, always, host)
	case isAddress && addr.String() != host && addr.Is4() && !addr.IsGlobalUnicast():
		// Nobody writes their own host that way but to get past a filter.
		a.object(internalAddress, always, host)
	case isLoopback(host) && len(a.commands) > 0:
		a.object(internalAddress, routine, host)
	case isLoopback(host), isAddress && (addr.IsPrivate() || addr.IsLinkLocalUnicast()),
		slices.ContainsFunc(internalSuffixes, func(suffix string) bool { return strings.HasSuffix(host, suffix) }):
		a.object(internalAddress, excusable, host)
	}
}

func isLoopback(host string) bool {
	addr, ok := parseHost(host)
	return host == "localhost" || ok && (addr.IsLoopback() || addr.IsUnspecified())
}

// parseHost reads an IP address as URL parsers do: also as one number, in hex or octal, or shortened.
func parseHost(host string) (netip.Addr, bool) {
	host = strings.TrimSuffix(strings.TrimSuffix(host, ".nip.io"), ".sslip.io")
	if host == "" || host[0] > '9' && !strings.Contains(host, ":") {
		return netip.Addr{}, false
	}
	if addr, err := netip.ParseAddr(host); err == nil {
		return addr.Unmap(), true
	}
	parts := strings.SplitN(host, ".", 4)
	var number uint64
	for i, part := range parts {
		width := 8
		if i == len(parts)-1 {
			width = 32 - 8*i
		}
		n, err := strconv.ParseUint(part, 0, width)
		if err != nil {
			return netip.Addr{}, false
		}
		number = number<<width | n
	}
	return netip.AddrFrom4([4]byte{byte(number >> 24), byte(number >> 16), byte(number >> 8), byte(number)}), true
}
