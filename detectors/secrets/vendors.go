package secrets

import (
	"strings"

	"triager/detectors/internal/ascii"
)

// vendorReach is how far before its token a service may be named.
const vendorReach = 48

// isVendor holds services whose name beside a random string makes it their key. Hosts of code and
// packages are left out, since digests stand beside their names, and so are everyday words.
var isVendor = ascii.Words(`abuseipdb accuweather adafruit adyen agora airbrake airtable aiven akamai alchemy algolia alibaba aliyun amplitude
	anthropic apify apollo appsflyer artifactory asana assemblyai atlassian azure baidu baremetrics baseten bigcommerce binance bing bitfinex bitly
	bittrex blynk braintree braze brevo browserstack bugsnag buildkite calendly censys cerebras chargebee circleci clarifai clearbit clickhouse
	clickup cloudflare cloudinary cloudsmith codacy codecov cohere coinbase coingecko coinmarketcap confluent contentful coveralls crowdin
	dashscope databricks datadog deepgram deepinfra deepl deepseek digitalocean discord docusign doppler dropbox dynatrace easypost elevenlabs
	etherscan etsy facebook fastly figma finnhub firebase firecrawl fireworks flickr foursquare freshdesk fullstory gemini geoapify giphy
	gocardless grafana groq helicone heroku hetzner honeybadger honeycomb hubspot huggingface imgur infura instagram intercom ipinfo ipstack
	jenkins jfrog jira jotform klaviyo kraken kucoin langchain langfuse langsmith launchdarkly linkedin linode loggly lokalise looker mailchimp
	mailerlite mailgun mailjet mandrill mapbox mapquest maxmind meraki messagebird mistral mixpanel mollie moralis nasa netlify newrelic newsapi
	nexmo ngrok nvidia nylas okta omdb onesignal openai opencage openrouter openweather openweathermap opsgenie optimizely pagerduty pastebin
	paypal paystack pendo perplexity pexels pinecone pingdom pipedrive plaid plivo posthog postman postmark pubnub pushbullet pushover
	qdrant rapidapi razorpay recaptcha recurly reddit rollbar runpod salesforce saucelabs scaleway scraperapi sendbird sendgrid sendinblue
	sentry serpapi serper shippo shodan shopify slack snyk sonar sonarcloud sonarqube sparkpost splunk spotify statuspage strava stripe
	sumologic supabase tavily telegram telnyx tencent tmdb todoist tomtom travis trello twilio twitch twitter typeform unsplash upstash
	uptimerobot urlscan vercel vimeo virustotal vonage vultr wakatime wandb weaviate webex wechat yandex yelp youtube zapier zendesk
	zerobounce zhipu zoho`)

// namesVendor reports whether a text names a service, as one word or as part of an identifier.
func namesVendor(text string) bool {
	for i := 0; i < len(text); i++ {
		end := ascii.Alpha.Skip(text, i)
		if isVendor(text[i:end]) {
			return true
		}
		i = end
	}
	return hasWord(text, isVendor)
}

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
	operator := strings.TrimRight(lead, " \"'`")
	name := strings.TrimRight(operator, " \"'=:>")
	if name != operator && namesVendor(name[nameBytes.Back(name, len(name), vendorReach):]) {
		return c.add(start, end, ruleVendor, labelAPIKey, likely)
	}
	if isUUID(v) {
		return false
	}
	if namesVendor(lead) {
		return c.add(start, end, ruleVendor, labelAPIKey, possible)
	}
	call := strings.LastIndexByte(lead, '(')
	return call > 0 && operator != lead && !strings.ContainsAny(lead[call:], ")=:") &&
		hasWord(lead[nameBytes.Back(lead, call, vendorReach):call], isClientWord) && !containsAny(lead[:call], ".get", ".delete", ".fetch", ".retrieve") &&
		c.add(start, end, ruleCall, labelAPIKey, possible)
}
