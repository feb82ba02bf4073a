package traci

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// Subscribe has SUMO send variables of one object with every step, until the
// object is removed. The variables must be of one domain; they are added to those
// subscribed to before. Clients of one SUMO share their subscriptions.
func (c *Client) Subscribe(ctx context.Context, object string, vars ...Variable) error {
	domain, err := commonDomain(vars)
	if err != nil {
		return err
	}
	if err := c.checkReadable(ctx, object, vars); err != nil {
		return err
	}
	return c.sendSubscription(ctx, domain, object, nil, vars)
}

// Unsubscribe ends the subscription to an object's variables.
func (c *Client) Unsubscribe(ctx context.Context, d Domain, object string) error {
	return c.sendSubscription(ctx, d, object, nil, nil)
}

// SubscribeContext has SUMO send, with every step, variables of all objects within radius
// metres of one object, whose domain is d and whose id is centre. The variables' domain
// says which kind of object is meant. The centre "" of [DomainSimulation] with a
// radius of 1e9 covers the whole network, except for vehicles off the road.
func (c *Client) SubscribeContext(ctx context.Context, d Domain, centre string, radius float64, vars ...Variable) error {
	domain, err := commonDomain(vars)
	if err != nil {
		return err
	}
	if d != DomainSimulation {
		if err := c.checkReadable(ctx, centre, []Variable{d.Parameter("")}); err != nil {
			return err
		}
	}
	ids, err := domain.IDs().Get(ctx, c, "")
	if err == nil && len(ids) > 0 {
		err = c.checkReadable(ctx, ids[0], vars)
	}
	if err != nil {
		return err
	}
	return c.sendSubscription(ctx, d, centre, &contextRange{domain, radius}, vars)
}

// UnsubscribeContext ends a context subscription. d and centre name the object in its
// middle, and around is the domain of the objects that it covers.
func (c *Client) UnsubscribeContext(ctx context.Context, d Domain, centre string, around Domain) error {
	return c.sendSubscription(ctx, d, centre, &contextRange{domain: around}, nil)
}

type contextRange struct {
	domain Domain
	radius float64
}

func (c *Client) sendSubscription(ctx context.Context, d Domain, object string, around *contextRange, vars []Variable) error {
	cmd := command{id: d.subscribeCommand(), domain: d, object: object}
	var e encoder
	e.double(NoValue) // no begin
	e.double(NoValue) // no end
	e.string(object)
	if around != nil {
		cmd.id = d.contextCommand()
		e.byte(byte(around.domain))
		e.double(around.radius)
	}
	e.byte(byte(len(vars)))
	for _, v := range vars {
		e.byte(v.variableAddress().id)
		e = append(e, v.variableAddress().param...)
	}
	return c.runCommand(ctx, cmd, e)
}

// checkReadable reads the variables once. A refused subscription repeats its reason
// for every variable and object, and SUMO exits if that message gets too long.
func (c *Client) checkReadable(ctx context.Context, object string, vars []Variable) error {
	var b Batch
	for _, v := range vars {
		b.get(v.variableAddress(), object, nil, nil)
	}
	err := c.Do(ctx, &b)
	if refusal, ok := errors.AsType[*RefusedError](err); ok {
		return refusal
	}
	return err
}

func commonDomain(vars []Variable) (Domain, error) {
	if len(vars) == 0 || len(vars) > math.MaxUint8 {
		return 0, fmt.Errorf("traci: a subscription takes 1 to 255 variables, not %d", len(vars))
	}
	domain := vars[0].variableAddress().domain
	for _, v := range vars {
		switch a := v.variableAddress(); {
		case a.domain != domain:
			return 0, errors.New("traci: a subscription takes variables of one domain")
		case !a.subscribable():
			return 0, fmt.Errorf("traci: variable 0x%02x cannot be subscribed to; get it in a batch with the step", a.id)
		}
	}
	return domain, nil
}

// subscribable rules out the variables whose compounds have a wrong item count,
// and those with a parameter that not every SUMO expects in a subscription.
func (a address) subscribable() bool {
	if a.domain == DomainVehicle && (a.id == varNextStops || a.id == varStops) {
		return false
	}
	if a.domain == DomainVehicle && (a.id == varLeader || a.id == varFollower) {
		return a.param != ""
	}
	return a.param == ""
}
