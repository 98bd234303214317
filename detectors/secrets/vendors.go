package secrets

import (
	"strings"

	"triager/detectors/internal/ascii"
)

// vendorReach is how far before its token a service may be named.
const vendorReach = 48

// isVendor holds services whose name beside a random string makes it their key. Hosts of code and
// packages are left out, since digests stand beside their names, and so are everyday words.
var isVendor = ascii.Words(`ably abstractapi abuseipdb accuweather adafruit adyen aftership agora airbrake airtable airvisual aiven
	akamai alchemy algolia algoliasearch alibaba aliyun alphavantage amplitude anthropic apify apilayer apollo appcenter appdynamics
	appsflyer appsignal artifactory asana assemblyai atlassian aviationstack azure baidu bannerbear baremetrics baseten bigcommerce binance
	bing bitfinex bitly bitrise bittrex bitwarden blockcypher blynk braintree braze brevo browserless browserstack bscscan bugcrowd bugsnag
	buildkite calendarific calendly censys cerebras chargebee chatwork circleci clarifai clearbit clickhouse clicksend clickup clockify
	cloudconvert cloudflare cloudinary cloudsmith codacy codeclimate codecov cohere coinbase coingecko coinlayer coinmarketcap configcat
	confluent contentful convertkit coveralls crowdin crowdstrike currencylayer customerio dailymotion darksky dashscope databricks datadog
	deepgram deepinfra deepl deepseek deno detectify diffbot digitalocean discord disqus docusign doppler dropbox dwolla dynatrace easypost
	elasticemail elevenlabs etherscan etsy eventbrite facebook fastly figma finnhub firebase firecrawl fireworks flagsmith flickr
	flutterwave foursquare freshbooks freshdesk freshworks fullstory gemini geoapify geocodio getresponse giphy gitter gocardless grafana
	graphhopper greynoise groq hackerone hasura helicone heroku hetzner honeybadger honeycomb honeywell hubspot huggingface humio imgur
	infobip infracost infura instagram intercom ipdata ipgeolocation ipify ipinfo ipstack jenkins jfrog jira jotform jumpcloud kaggle
	kickbox klaviyo kraken kucoin lacework langchain langfuse langsmith lastfm launchdarkly linkedin linode livekit locationiq logdna loggly
	logzio lokalise looker mailboxlayer mailchimp mailerlite mailersend mailgun mailjet mailtrap mandrill mapbox mapquest marketstack
	maxmind mediastack meilisearch meraki messagebird midtrans mistral mixpanel mollie moralis nasa netlify neverbounce newrelic newsapi
	nexmo ngrok nightfall numverify nvidia nylas nytimes okta omdb onelogin onesignal openai opencage openrouter openweather openweathermap
	opsgenie optimizely pagarme pagerduty pandadoc papertrail pastebin paypal paystack pendo perplexity pexels phraseapp pinata pinecone
	pingdom pipedrive pivotal plaid planetscale plivo polygonscan positionstack posthog postman postmark prefect pubnub pulumi pushbullet
	pusher pushover qdrant rapidapi raygun razorpay rebrandly recaptcha recurly reddit revenuecat ringcentral roboflow rollbar runpod
	salesforce saucelabs scaleway scraperapi scrapfly scrapingbee securitytrails semgrep sendbird sendgrid sendinblue sentry serpapi serper
	serpstack shippo shodan shopify shutterstock signalfx slack smartsheet smartystreets snyk sonar sonarcloud sonarqube sonatype
	sourcegraph sparkpost splunk spotify squarespace statsig statuscake statuspage storyblok strava stripe sumologic supabase surveymonkey
	tailscale tavily teamcity telegram telnyx tencent textmagic thingspeak tmdb todoist tomtom transifex travis trello twilio twitch twitter
	typeform typesense unsplash uploadcare upstash uptimerobot urlscan vercel vimeo virustotal vonage vultr wakatime wandb wasabi weatherbit
	weatherstack weaviate webex webflow wechat workos wrike xendit yandex yelp youtube zapier zendesk zenrows zerobounce zerotier zhipu zoho
	zoomeye zulip`)

// namesVendor reports whether a text names a service, as one word or as part of an identifier.
func namesVendor(text string) bool {
	for i := 0; i < len(text); i++ {
		end := ascii.Alpha.Skip(text, i)
		if isVendor(text[i:end]) || end-i > 6 && strings.EqualFold(text[end-3:end], "api") && !isFramework(text[i:end]) {
			return true
		}
		i = end
	}
	return hasWord(text, isVendor)
}

var isFramework = ascii.Words("fastapi openapi restapi asyncapi")

// isResource holds what services have ids for, as in "spotify playlist".
var isResource = ascii.Words(`tenant zone account subscription project workspace organization org team event message channel playlist
	track album video folder document page customer deployment issue`)

// hasWord reports whether any word of an identifier is in a list.
func hasWord(name string, isListed func(string) bool) bool {
	for word := range ascii.SplitName(name) {
		if isListed(word) {
			return true
		}
	}
	return false
}

var isClientWord = ascii.Words("client api sdk init initialize configure authorize authenticate login")

// addByOwner reports a token that nothing calls a credential, but that follows a service's name
// or is handed to a client.
func (c *search) addByOwner(start, end int) bool {
	v, lead := c.text[start:end], c.before(start, vendorReach)
	if len(v) < 20 || len(v) > maxLoose || mentionsID(lead) || strings.HasPrefix(v, "0x") {
		return false
	}
	last, _ := ascii.WordBefore(lead, len(lead), 8)
	if isResource(last) {
		return false
	}
	operator := strings.TrimRight(lead, " \"'`")
	name := strings.TrimRight(operator, " \"'=:>")
	if name != operator && namesVendor(name[nameBytes.Back(name, len(name), vendorReach):]) {
		return c.add(start, end, ruleVendor, labelAPIKey, likely)
	}
	if c.isHandedToVendor(start) {
		return c.add(start, end, ruleVendor, labelAPIKey, possible)
	}
	if isUUID(v) && (!isVendor(last) && !strings.EqualFold(last, "api") || strings.EqualFold(last, "azure")) {
		return false
	}
	if namesVendor(lead) || isUUID(v) {
		return c.add(start, end, ruleVendor, labelAPIKey, possible)
	}
	call := strings.LastIndexByte(lead, '(')
	return call > 0 && operator != lead && !strings.ContainsAny(lead[call:], ")=:") &&
		hasWord(lead[nameBytes.Back(lead, call, vendorReach):call], isClientWord) && !containsAny(lead[:call], ".get", ".delete", ".fetch", ".retrieve") &&
		c.add(start, end, ruleCall, labelAPIKey, possible)
}

var isSetupWord = ascii.Words("client init initialize configure setup start login authenticate authorize connect")

// isHandedToVendor reports whether a value is a string that a service's client is set up with,
// or follows -t or -k in a command that names the service. There even a UUID is a key.
func (c *search) isHandedToVendor(start int) bool {
	lead := c.before(start, 2*vendorReach)
	if hasAnySuffix(lead, " -t ", " -k ") {
		return namesVendor(lead) && !strings.Contains(lead, "azure")
	}
	open := strings.LastIndexByte(lead, '(')
	if open <= 0 || !hasAnySuffix(lead, `"`, "'") || strings.ContainsAny(lead[open:], ")=:") {
		return false
	}
	callee := lead[nameBytes.Back(lead, open, vendorReach):open]
	verb, _ := ascii.WordBefore(callee, len(callee), 1)
	return namesVendor(callee) && (isSetupWord(verb) || isVendor(callee[strings.LastIndexByte(callee, '.')+1:]))
}
